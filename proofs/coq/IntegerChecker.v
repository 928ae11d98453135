(** * The checker of integer programs

    [flaws] is nrdp_ref/checking/tree.py. A leaf is checked as a linear program of its own, whose rows are those
    that it has multipliers for, and whose columns are those that occur in these rows or in its goal. *)

From Coq Require Import Bool List QArith.
From NRDP Require Import Problem Checker FastChecker.
Import ListNotations.

Inductive term := Term (index factor : Z).

(** A branch splits on π·x ≤ k, whose subtree comes next, and π·x ≥ k + 1. A lemma states terms·x ≥ bound: the
    next subtree proves it, and the one after that has it on its path. A leaf has multipliers for rows, and for
    the inequalities on its path. Those count from 0 at the root, and the cutoff is at −1. *)
Inductive node :=
  | Branch (split : list term) (k : Z)
  | LemmaNode (terms : list term) (bound : Z)
  | Leaf (weight : Z) (y path : list term).

(** A tree lists its nodes in preorder. *)
Inductive integer_certificate :=
  | Linear (c : certificate)
  | IntegerOptimal (x : list Q) (tree : list node) (claimed : option Q)
  | IntegerInfeasible (tree : list node).

(** ** Terms, paths and goals *)

Definition lookup {T} (among : array T) (k : Z) : option T := if (k <? 0)%Z then None else get among (Z.to_N k).

Definition known {T} (find : Z -> option T) (t : term) : bool := let '(Term k _) := t in if find k then true else false.

Definition free : interval := Interval None None.

Definition row_of (find : Z -> option row) (t : term) : row :=
  let '(Term k _) := t in match find k with Some r => r | None => Row [] free end.

Definition entries_of : list term -> list entry := map (fun '(Term j a) => Entry (Z.to_N j) (inject_Z a)).

Definition at_most (terms : list term) (k : Z) : row := Row (entries_of terms) (Interval None (Some (inject_Z k))).
Definition at_least (terms : list term) (k : Z) : row := Row (entries_of terms) (Interval (Some (inject_Z k)) None).

(** An array counts from 0, so each inequality is stored one place after its index. *)
Record path := Path { next : N; inequalities : array row }.

Definition on_path (here : path) (k : Z) : option row := lookup (inequalities here) (k + 1).

Definition descend (above : path) (inequality : row) : path :=
  Path (N.succ (next above)) (put (inequalities above) (next above) inequality).

(** A subtree must prove that a point on its path reaches the lower bound of its goal. If the goal has no lower
    bound, it must prove that there is no such point. *)
Inductive subtree := Subtree (here : path) (goal : row).

(** ** Leaves *)

(** The numbers that an array holds, and then [rest]. [key] maps a position in this subtrie to one in the array. *)
Fixpoint stored (d : array Q) (key : positive -> positive) (rest : list entry) : list entry :=
  match d with
  | Trie.Leaf _ => rest
  | Trie.Node even item odd =>
      let others := stored even (fun k => key k~0)%positive (stored odd (fun k => key k~1)%positive rest) in
      match item with Some a => Entry (Pos.pred_N (key xH)) a :: others | None => others end
  end.

(** weight · goal − Σ y · used, with each column at most once *)
Definition sparse_reduced_costs (weight : Z) (goal : row) (used : list row) (y : list Q) : list entry :=
  let none := Trie.empty Q in
  let c := if (weight =? 0)%Z then none else fast_subtract_row (- inject_Z weight) (entries goal) none in
  stored (fast_reduced_costs used y c) (fun k => k) [].

Definition bounds_of (column_bounds : array interval) (e : entry) : interval :=
  let '(Entry j _) := e in match get column_bounds j with Some s => s | None => free end.

Definition leaf_flaws (column_bounds : array interval) (goal : row) (weight : Z) (used : list row)
    (factors : list term) : list condition :=
  let y := map (fun '(Term _ a) => inject_Z a) factors in
  let d := sparse_reduced_costs weight goal used y in
  let cs := map range used ++ map (bounds_of column_bounds) d in
  let ms := y ++ map (fun '(Entry _ a) => a) d in
  if negb (dual_feasibility cs ms) then [DualFeasibility]
  else if (weight =? 0)%Z then require Contradiction (contradiction cs ms)
  else match lower (range goal) with
       | Some b => require ObjectiveBound (Qle_bool (inject_Z weight * b) (selected_sum cs ms))
       | None => [ObjectiveBound]
       end.

(** ** Trees *)

Section Tree.
  Variables (problem_rows : array row) (column_bounds : array interval) (integer_columns : array unit).

  (** [awaited] has the subtrees that are still to come. Carrying the flaws [found] so far makes each call a
      tail call, so that a long tree needs no deep stack. *)
  Fixpoint flaws (nodes : list node) (awaited : list subtree) (found : list condition) : list condition :=
    match nodes, awaited with
    | [], [] => found
    | Branch split k :: nodes, Subtree here goal :: awaited =>
        if forallb (known (lookup integer_columns)) split then
          flaws nodes (Subtree (descend here (at_most split k)) goal ::
                       Subtree (descend here (at_least split (k + 1))) goal :: awaited) found
        else Shape :: found
    | LemmaNode terms bound :: nodes, Subtree here goal :: awaited =>
        if forallb (known (lookup column_bounds)) terms then
          let lemma := at_least terms bound in
          flaws nodes (Subtree here lemma :: Subtree (descend here lemma) goal :: awaited) found
        else Shape :: found
    | Leaf weight y cited :: nodes, Subtree here goal :: awaited =>
        if (0 <=? weight)%Z && forallb (known (lookup problem_rows)) y && forallb (known (on_path here)) cited then
          let used := map (row_of (lookup problem_rows)) y ++ map (row_of (on_path here)) cited in
          flaws nodes awaited (leaf_flaws column_bounds goal weight used (y ++ cited) ++ found)
        else Shape :: found
    | _, _ => Shape :: found
    end.
End Tree.

Fixpoint nonzeros (first : N) (c : list Q) : list entry :=
  match c with
  | a :: c => if (Qnum a =? 0)%Z then nonzeros (N.succ first) c else Entry first a :: nonzeros (N.succ first) c
  | [] => []
  end.

Definition set_of (members : list N) : array unit := fold_right (fun j set => put set j tt) (Trie.empty unit) members.

(** The claim is that f(x) = sense · c·x ≥ [cutoff] at every integer point or, given [None], that there is none.
    Every path starts with f(x) ≤ [cutoff], which holds at any point that would refute the claim. *)
Definition tree_flaws (p : problem) (integers : list N) (cutoff : option Q) (tree : list node) : list condition :=
  let f := nonzeros 0 (map (Qmult (sense p)) (costs p)) in
  let root := Subtree (Path 1 (load 0 [Row f (Interval None cutoff)])) (Row f (Interval cutoff None)) in
  flaws (load 0 (rows p)) (load 0 (map bounds (columns p))) (set_of integers) tree [root] [].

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
