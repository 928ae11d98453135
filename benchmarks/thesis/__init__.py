"""The experiment of Prayonghom (2018), chapter 4, in exact arithmetic."""
