(** * The checker of integer programs

    [flaws] is nrdp_ref/checking/tree.py. A leaf is checked as a linear program of its own, whose rows are those
    that it has multipliers for. *)

From Coq Require Import Bool List QArith.
From NRDP Require Import Problem Checker FastChecker.
Import ListNotations.

Inductive term := Term (index : N) (factor : Z).

(** A branch splits on π·x ≤ k, whose subtree comes next, and π·x ≥ k + 1. A leaf has multipliers for rows,
    and for the branches on its path, which count from 0 at the root. *)
Inductive node := Branch (split : list term) (k : Z) | Leaf (weight : Z) (y path : list term).

(** A tree lists its nodes in preorder. *)
Inductive integer_certificate :=
  | Linear (c : certificate)
  | IntegerOptimal (x : list Q) (tree : list node) (claimed : option Q)
  | IntegerInfeasible (tree : list node).

Record path := Path { depth : N; inequalities : array row }.

Definition descend (above : path) (split : list term) (range : interval) : path :=
  let terms := map (fun '(Term j a) => Entry j (inject_Z a)) split in
  Path (N.succ (depth above)) (put (inequalities above) (depth above) (Row terms range)).

Definition known (among : array row) (t : term) : bool := let '(Term k _) := t in if get among k then true else false.

Definition row_of (among : array row) (t : term) : row :=
  let '(Term k _) := t in match get among k with Some r => r | None => Row [] (Interval None None) end.

Section Tree.
  Variables (p : problem) (integers : list N) (problem_rows : array row).

  (** The claim is that sense · c·x ≥ [cutoff] at every integer point or, given [None], that there is none. *)
  Variable cutoff : option Q.

  Definition leaf_flaws (weight : Z) (used : list row) (factors : list term) : list condition :=
    let region := Problem (maximize p) (constant p) (columns p) used in
    let y := map (fun '(Term _ a) => inject_Z a) factors in
    let ms := fast_multipliers region y (map (Qmult (inject_Z weight * sense p)) (costs p)) in
    if negb (dual_feasibility (constraints region) ms) then [DualFeasibility]
    else if (weight =? 0)%Z then require Contradiction (contradiction (constraints region) ms)
    else match cutoff with
         | Some v => require ObjectiveBound (Qle_bool (inject_Z weight * v) (selected_sum (constraints region) ms))
         | None => [ObjectiveBound]
         end.

  (** [awaited] has the path to each subtree that is still to come. *)
  Fixpoint flaws (nodes : list node) (awaited : list path) : list condition :=
    match nodes, awaited with
    | [], [] => []
    | Branch split k :: nodes, here :: awaited =>
        if forallb (fun '(Term j _) => existsb (N.eqb j) integers) split then
          flaws nodes (descend here split (Interval None (Some (inject_Z k))) ::
                       descend here split (Interval (Some (inject_Z (k + 1))) None) :: awaited)
        else [Shape]
    | Leaf weight y on_path :: nodes, here :: awaited =>
        if (0 <=? weight)%Z && forallb (known problem_rows) y && forallb (known (inequalities here)) on_path then
          let used := map (row_of problem_rows) y ++ map (row_of (inequalities here)) on_path in
          leaf_flaws weight used (y ++ on_path) ++ flaws nodes awaited
        else [Shape]
    | _, _ => [Shape]
    end.
End Tree.

Definition tree_flaws (p : problem) (integers : list N) (cutoff : option Q) (tree : list node) : list condition :=
  flaws p integers (load 0 (rows p)) cutoff tree [Path 0 (load 0 [])].

Definition integrality (integers : list N) (x : list Q) : bool :=
  let loaded := load 0 x in
  forallb (fun j => let v := number loaded j in (Qnum v mod Zpos (Qden v) =? 0)%Z) integers.

(** The broken conditions. A certificate is accepted when there is none. *)
Definition check_integer (p : problem) (integers : list N) (c : integer_certificate) : list condition :=
  match c with
  | Linear (Infeasible _ as c) => fast_check p c
  | Linear ((Optimal x _ _ | Unbounded x _) as c) =>
      if shape p c then require Integrality (integrality integers x) ++ fast_check p c else [Shape]
  | IntegerOptimal x tree claimed =>
      if (length x =? length (columns p))%nat then
        let cost := short_dot (costs p) x in
        require Integrality (integrality integers x) ++
        require PrimalFeasibility (primal_feasibility (constraints p) (fast_values p x)) ++
        require ObjectiveValue (objective_value claimed (cost + constant p)) ++
        tree_flaws p integers (Some (sense p * cost)) tree
      else [Shape]
  | IntegerInfeasible tree => tree_flaws p integers None tree
  end.
