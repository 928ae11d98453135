(** * The problem, and what the three answers mean

    Optimise c·x + constant with lo ≤ Ax ≤ hi and lb ≤ x ≤ ub, over the rationals.
    These definitions are all that a reader must agree with. Coq checks the rest. *)

From Coq Require Import List QArith.
Import ListNotations.
Open Scope Q_scope.

(** [None] is an infinite bound. An entry pairs a column number, from 0, with a coefficient. *)
Record interval := Interval { lower : option Q; upper : option Q }.
Record column := Column { cost : Q; bounds : interval }.
Inductive entry := Entry (j : N) (coefficient : Q).
Record row := Row { entries : list entry; range : interval }.
Record problem := Problem { maximize : bool; constant : Q; columns : list column; rows : list row }.

Fixpoint dot (u v : list Q) : Q :=
  match u, v with a :: u, b :: v => a * b + dot u v | _, _ => 0 end.

Fixpoint activity (terms : list entry) (x : list Q) : Q :=
  match terms with Entry j a :: rest => a * nth (N.to_nat j) x 0 + activity rest x | [] => 0 end.

Definition within (s : interval) (value : Q) : Prop :=
  (forall l, lower s = Some l -> l <= value) /\ (forall u, upper s = Some u -> value <= u).

Definition feasible (p : problem) (x : list Q) : Prop :=
  Forall (fun r => within (range r) (activity (entries r) x)) (rows p) /\
  Forall2 within (map bounds (columns p)) x.

Definition objective (p : problem) (x : list Q) : Q := dot (map cost (columns p)) x + constant p.

Definition better (p : problem) (a b : Q) : Prop := if maximize p then b < a else a < b.

Definition optimal (p : problem) (x : list Q) : Prop :=
  feasible p x /\ forall z, feasible p z -> ~ better p (objective p z) (objective p x).

Definition has_optimum (p : problem) (v : Q) : Prop := exists x, optimal p x /\ objective p x == v.

Definition infeasible (p : problem) : Prop := forall x, ~ feasible p x.

Definition unbounded (p : problem) : Prop := forall v, exists x, feasible p x /\ better p (objective p x) v.

(** ** The same answers, when the columns that [integers] lists must be integral ([whole]) *)

Definition whole (value : Q) : Prop := exists k : Z, value == inject_Z k.

Definition integer_point (p : problem) (integers : list N) (x : list Q) : Prop :=
  feasible p x /\ forall j, In j integers -> whole (nth (N.to_nat j) x 0).

Definition integer_optimal (p : problem) (integers : list N) (x : list Q) : Prop :=
  integer_point p integers x /\ forall z, integer_point p integers z -> ~ better p (objective p z) (objective p x).

Definition has_integer_optimum (p : problem) (integers : list N) (v : Q) : Prop :=
  exists x, integer_optimal p integers x /\ objective p x == v.

Definition integer_infeasible (p : problem) (integers : list N) : Prop := forall x, ~ integer_point p integers x.

Definition integer_unbounded (p : problem) (integers : list N) : Prop :=
  forall v, exists x, integer_point p integers x /\ better p (objective p x) v.

(** ** The canonical form, max c·x with Ax ≤ b and x ≥ 0, and its dual, min b·y with Aᵀy ≥ c and y ≥ 0 *)

Definition tabulate {T} (size : nat) (f : nat -> T) : list T := map f (seq 0 size).
Definition dense (size : nat) (a : nat -> Q) := tabulate size (fun j => Entry (N.of_nat j) (a j)).
Definition nonnegative (size : nat) (c : nat -> Q) := tabulate size (fun j => Column (c j) (Interval (Some 0) None)).

Definition canonical (m n : nat) (A : nat -> nat -> Q) (b c : nat -> Q) : problem :=
  Problem true 0 (nonnegative n c) (tabulate m (fun i => Row (dense n (A i)) (Interval None (Some (b i))))).

Definition canonical_dual (m n : nat) (A : nat -> nat -> Q) (b c : nat -> Q) : problem :=
  Problem false 0 (nonnegative m b)
    (tabulate n (fun j => Row (dense m (fun i => A i j)) (Interval (Some (c j)) None))).
