(** * The checker

    Each condition has the name and the meaning that it has in nrdp_ref/checking/linear.py. Rows and
    columns are treated alike, as constraints. A positive multiplier selects the lower bound of its
    constraint, and a negative one the upper bound. *)

From Coq Require Import Bool List QArith.
From NRDP Require Import Problem.
Import ListNotations.

Inductive certificate :=
  | Optimal (x y : list Q) (claimed : option Q)
  | Infeasible (y : list Q)
  | Unbounded (x ray : list Q).

(** ** Arithmetic

    Coq's own sum multiplies the denominators. [add] takes their least common multiple, which is cheap,
    and keeps numbers short, when a vector is written [over] one denominator. *)

Definition add (a b : Q) : Q :=
  let '(_, (da, db)) := Pos.ggcd (Qden a) (Qden b) in
  (Qnum a * Zpos db + Qnum b * Zpos da) # (Qden a * db).

Definition add_product (a b total : Q) : Q :=
  if (Qnum a =? 0)%Z || (Qnum b =? 0)%Z then total else add (a * b) total.

(** The numbers stay as digits until the checker runs, because Coq's parser is slow to convert long ones. *)
Definition over (denominator : Number.int) (numerators : list Number.int) : list Q :=
  let common := Z.to_pos (Z.of_num_int denominator) in
  map (fun numerator => Z.of_num_int numerator # common) numerators.
Delimit Scope dec_int_scope with digits.

Fixpoint short_dot (u v : list Q) : Q :=
  match u, v with a :: u, b :: v => add_product a b (short_dot u v) | _, _ => 0 end.

Fixpoint short_activity (terms : list entry) (x : list Q) : Q :=
  match terms with
  | Entry j a :: rest => add_product a (nth (N.to_nat j) x 0) (short_activity rest x)
  | [] => 0
  end.

Definition less (a b : Q) : bool := negb (Qle_bool b a).

(** ** Constraints, their values and their multipliers *)

Definition constraints (p : problem) : list interval := map range (rows p) ++ map bounds (columns p).
Definition costs (p : problem) : list Q := map cost (columns p).
Definition no_costs (p : problem) : list Q := map (fun _ => 0) (columns p).
Definition sense (p : problem) : Q := if maximize p then -1 else 1.

Definition values (p : problem) (x : list Q) : list Q :=
  map (fun r => short_activity (entries r) x) (rows p) ++ x.

Fixpoint update (j : nat) (change : Q -> Q) (d : list Q) : list Q :=
  match d, j with
  | a :: d, O => change a :: d
  | a :: d, S j => a :: update j change d
  | [], _ => []
  end.

Fixpoint subtract_row (weight : Q) (terms : list entry) (d : list Q) : list Q :=
  match terms with
  | Entry j a :: rest => subtract_row weight rest (update (N.to_nat j) (add_product (- a) weight) d)
  | [] => d
  end.

(** c − Aᵀy *)
Fixpoint reduced_costs (A : list row) (y c : list Q) : list Q :=
  match A, y with
  | r :: A, weight :: y => reduced_costs A y (subtract_row weight (entries r) c)
  | _, _ => c
  end.

Definition multipliers (p : problem) (y c : list Q) : list Q := y ++ reduced_costs (rows p) y c.

(** The multipliers of the costs, negated in a maximisation. *)
Definition prices (p : problem) (y : list Q) : list Q := map (Qmult (sense p)) (multipliers p y (costs p)).

Definition selected (constraint : interval) (multiplier : Q) : option Q :=
  match Qnum multiplier with Zpos _ => lower constraint | Zneg _ => upper constraint | Z0 => None end.

Definition finite (bound : option Q) : bool := if bound then true else false.

Definition if_finite (bound : option Q) (test : Q -> bool) : bool :=
  match bound with Some value => test value | None => true end.

Definition inconsistent (constraint : interval) : bool :=
  match lower constraint, upper constraint with Some l, Some u => less u l | _, _ => false end.

(** Σ multiplier · selected bound *)
Fixpoint selected_sum (cs : list interval) (ms : list Q) : Q :=
  match cs, ms with
  | constraint :: cs, m :: ms =>
      match selected constraint m with
      | Some bound => add_product m bound (selected_sum cs ms)
      | None => selected_sum cs ms
      end
  | _, _ => 0
  end.

Fixpoint each {A B} (test : A -> B -> bool) (u : list A) (v : list B) : bool :=
  match u, v with
  | a :: u, b :: v => test a b && each test u v
  | [], [] => true
  | _, _ => false
  end.

(** ** The conditions *)

Definition shape (p : problem) (c : certificate) : bool :=
  let per_column (v : list Q) := (length v =? length (columns p))%nat in
  let per_row (v : list Q) := (length v =? length (rows p))%nat in
  match c with
  | Optimal x y _ => per_column x && per_row y
  | Infeasible y => per_row y
  | Unbounded x ray => per_column x && per_column ray
  end.

Definition primal_feasibility : list interval -> list Q -> bool :=
  each (fun constraint v =>
    if_finite (lower constraint) (fun l => Qle_bool l v) && if_finite (upper constraint) (Qle_bool v)).

Definition dual_feasibility : list interval -> list Q -> bool :=
  each (fun constraint m => (Qnum m =? 0)%Z || finite (selected constraint m)).

Definition complementary_slackness (cs : list interval) (ms point : list Q) : bool :=
  each (fun '(constraint, m) v => if_finite (selected constraint m) (Qeq_bool v)) (combine cs ms) point.

Definition objective_value (claimed : option Q) (actual : Q) : bool := if_finite claimed (Qeq_bool actual).

Definition contradiction (cs : list interval) (ms : list Q) : bool := less 0 (selected_sum cs ms).

Definition open_ray : list interval -> list Q -> bool :=
  each (fun constraint rate => negb (finite (selected constraint (- rate)))).

Definition improving_ray (slope : Q) : bool := less slope 0.

Inductive condition :=
  | Shape | PrimalFeasibility | DualFeasibility | ComplementarySlackness | ObjectiveValue
  | Contradiction | OpenRay | ImprovingRay | Integrality | ObjectiveBound.

Definition require (name : condition) (holds : bool) : list condition := if holds then [] else [name].

(** The two matrix products are arguments, so that FastChecker.v can supply its own. *)
Definition conditions_by (values : list Q -> list Q) (multipliers : list Q -> list Q -> list Q)
    (p : problem) (c : certificate) : list condition :=
  match c with
  | Optimal x y claimed =>
      let point := values x in
      let ms := map (Qmult (sense p)) (multipliers y (costs p)) in
      require PrimalFeasibility (primal_feasibility (constraints p) point) ++
      require DualFeasibility (dual_feasibility (constraints p) ms) ++
      require ComplementarySlackness (complementary_slackness (constraints p) ms point) ++
      require ObjectiveValue (objective_value claimed (short_dot (costs p) x + constant p))
  | Unbounded x ray =>
      require PrimalFeasibility (primal_feasibility (constraints p) (values x)) ++
      require OpenRay (open_ray (constraints p) (values ray)) ++
      require ImprovingRay (improving_ray (sense p * short_dot (costs p) ray))
  | Infeasible y =>
      if existsb inconsistent (constraints p) then [] else
      let ms := multipliers y (no_costs p) in
      require DualFeasibility (dual_feasibility (constraints p) ms) ++
      require Contradiction (contradiction (constraints p) ms)
  end.

Definition conditions (p : problem) : certificate -> list condition := conditions_by (values p) (multipliers p) p.

(** The broken conditions. A certificate is accepted when there is none. *)
Definition check (p : problem) (c : certificate) : list condition :=
  if shape p c then conditions p c else [Shape].
