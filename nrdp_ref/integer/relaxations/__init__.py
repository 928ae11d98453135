"""The linear program of a node, solved by NRDP or by HiGHS. Either way its bound is proved exactly."""
