(** * The checker

    Each condition has the name and the meaning that it has in nrdp_ref/checker.py. Rows and columns are
    treated alike, as lines. A positive multiplier presses on the lower side of its line, and a negative
    one on the upper side. *)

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

(** ** Lines, their values and their multipliers *)

Definition lines (p : problem) : list sides := map range (rows p) ++ map bounds (columns p).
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

Definition pressed (line : sides) (multiplier : Q) : option Q :=
  match Qnum multiplier with Zpos _ => lower line | Zneg _ => upper line | Z0 => None end.

Definition finite (side : option Q) : bool := if side then true else false.

Definition if_finite (side : option Q) (test : Q -> bool) : bool :=
  match side with Some value => test value | None => true end.

Definition crossed (line : sides) : bool :=
  match lower line, upper line with Some l, Some u => less u l | _, _ => false end.

(** Σ multiplier · pressed side *)
Fixpoint bound (ls : list sides) (ms : list Q) : Q :=
  match ls, ms with
  | line :: ls, m :: ms =>
      match pressed line m with Some side => add_product m side (bound ls ms) | None => bound ls ms end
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

Definition primal_feasibility : list sides -> list Q -> bool :=
  each (fun line v => if_finite (lower line) (fun l => Qle_bool l v) && if_finite (upper line) (Qle_bool v)).

Definition dual_feasibility : list sides -> list Q -> bool :=
  each (fun line m => (Qnum m =? 0)%Z || finite (pressed line m)).

Definition complementary_slackness (ls : list sides) (ms point : list Q) : bool :=
  each (fun '(line, m) v => if_finite (pressed line m) (Qeq_bool v)) (combine ls ms) point.

Definition objective_value (claimed : option Q) (actual : Q) : bool := if_finite claimed (Qeq_bool actual).

Definition contradiction (ls : list sides) (ms : list Q) : bool := less 0 (bound ls ms).

Definition open_ray : list sides -> list Q -> bool :=
  each (fun line rate => negb (finite (pressed line (- rate)))).

Definition improving_ray (slope : Q) : bool := less slope 0.

Inductive condition :=
  | Shape | PrimalFeasibility | DualFeasibility | ComplementarySlackness | ObjectiveValue
  | Contradiction | OpenRay | ImprovingRay.

Definition require (name : condition) (holds : bool) : list condition := if holds then [] else [name].

Definition conditions (p : problem) (c : certificate) : list condition :=
  match c with
  | Optimal x y claimed =>
      let point := values p x in
      let ms := prices p y in
      require PrimalFeasibility (primal_feasibility (lines p) point) ++
      require DualFeasibility (dual_feasibility (lines p) ms) ++
      require ComplementarySlackness (complementary_slackness (lines p) ms point) ++
      require ObjectiveValue (objective_value claimed (short_dot (costs p) x + constant p))
  | Unbounded x ray =>
      require PrimalFeasibility (primal_feasibility (lines p) (values p x)) ++
      require OpenRay (open_ray (lines p) (values p ray)) ++
      require ImprovingRay (improving_ray (sense p * short_dot (costs p) ray))
  | Infeasible y =>
      if existsb crossed (lines p) then [] else
      let ms := multipliers p y (no_costs p) in
      require DualFeasibility (dual_feasibility (lines p) ms) ++
      require Contradiction (contradiction (lines p) ms)
  end.

(** The broken conditions. A certificate is accepted when there is none. *)
Definition check (p : problem) (c : certificate) : list condition :=
  if shape p c then conditions p c else [Shape].
