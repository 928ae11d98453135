(** * The primal and the dual loop are lawful

    The two lemmas named [no_return] are Bland's argument. Each writes a negative number as a sum of terms of
    which none is negative. *)

From Coq Require Import Bool Lia Lqa QArith.
From NRDP Require Import Problem Checker Vectors Nrdp Tableaux Termination.

Lemma quotient a d : 0 < d -> a == a / d * d.
Proof. intros. field. lra. Qed.

(** The ratio test. No candidate's [top] turns negative at the least ratio, and at zero a tie goes to the lowest. *)
Lemma ratio_test size (top bottom : nat -> Q) among v :
  least size (fun w => top w / bottom w) among = Some v -> (forall w, among w = true -> 0 < bottom w) ->
  (v < size)%nat /\ among v = true /\ forall w, (w < size)%nat -> among w = true ->
    top v / bottom v * bottom w <= top w /\ (top v == 0 -> (w < v)%nat -> 0 < top w).
Proof.
  intros found positive. pose proof (least_spec size (fun w => top w / bottom w) among) as H.
  rewrite found in H. destruct H as (? & member & best). do 2 (split; [assumption|]). intros w known other.
  destruct (best w known other) as [below tie]. apply positive in other. pose proof (quotient (top w) _ other).
  split; [nra|]. intros zero strictly%tie. rewrite zero in strictly. unfold Qdiv in *. nra.
Qed.

Section Loops.
  Variable size : nat.

  (** ** The primal loop *)

  Definition primal_ready (t : tableau) : Prop := has_basis size t /\ forall v, (v < size)%nat -> 0 <= rhs t v.

  Lemma primal_choice by_rule t s r : next size (primal size) by_rule t = Exchange s r ->
    (s < size)%nat /\ reduced t s < 0 /\ (by_rule = Bland -> forall j, (j < s)%nat -> 0 <= reduced t j) /\
    (r < size)%nat /\ 0 < cell t r s /\ forall v, (v < size)%nat -> 0 < cell t v s ->
      rhs t r / cell t r s * cell t v s <= rhs t v /\ (rhs t r == 0 -> (v < r)%nat -> 0 < rhs t v).
  Proof.
    intros chosen. pose proof (next_spec size (primal size) by_rule t) as H. rewrite chosen in H.
    destruct H as (j & (? & ? & ?) & pair). simpl in *. destruct (least _ _ _) eqn:found; [|easy].
    injection pair as -> ->. apply ratio_test in found as (? & ?%less_true & best); [|intros; now apply less_true].
    do 5 (split; [assumption|]). intros v ? ?%less_true. auto.
  Qed.

  Lemma primal_pivot by_rule t s r : primal_ready t -> next size (primal size) by_rule t = Exchange s r ->
    let u := pivot size t s r in
    can_pivot size t s r /\ primal_ready u /\ value t <= value u /\
    (value u == value t -> forall v, rhs u v == rhs t v).
  Proof.
    intros [based signs] (? & improves & _ & known & positive & best)%primal_choice u. subst u.
    assert (allowed : can_pivot size t s r).
    { split; [assumption| |apply (nonzero_row_basic size t based r s)|]; try lra.
      apply not_true_is_false. intros ?%(basic_cost size t based). lra. }
    assert (0 <= rhs t r / cell t r s) by (specialize (signs r known); apply Qle_shift_div_l; lra).
    split; [assumption|]. split; [split; [now apply pivot_keeps_basis|]|rewrite pivot_value; split; [nra|]].
    - intros v inside. rewrite pivot_rhs. specialize (signs v inside). unfold edge, unit_vector.
      destruct (Qlt_le_dec 0 (cell t v s)) as [blocks|]; [destruct (best v inside blocks) as [? _]|];
        destruct (v =? s); nra.
    - intros level v. assert (zero : rhs t r / cell t r s == 0) by nra. rewrite pivot_rhs, zero. ring.
  Qed.

  (** [top] enters at t and leaves at u. The reduced costs at t contradict the slope of the edge taken at u. *)
  Lemma primal_no_return t u top s r : has_basis size t -> has_basis size u -> equivalent size t u ->
    (forall j, rhs t j == rhs u j) -> (forall j, (top < j)%nat -> basic t j = basic u j) ->
    next size (primal size) Bland t = Exchange top r -> next size (primal size) Bland u = Exchange s top ->
    (s <= top)%nat -> False.
  Proof.
    intros t_based u_based same point above (_ & enters & first & _)%primal_choice
      (known & improves & _ & _ & leaves & best)%primal_choice low.
    assert (at_zero : forall j, basic t j = false -> rhs u j == 0)
      by (intros; rewrite <- point; now apply (nonbasic_value size)).
    assert (out : basic t top = false) by (apply not_true_is_false; intros ?%(basic_cost size t t_based); lra).
    assert (s <> top).
    { intros ->. assert (reduced u top == 0); [|lra].
      apply (basic_cost size u u_based), (nonzero_row_basic size u u_based top top). lra. }
    rewrite <- (edge_slope size u u_based (reduced t) (value t) s known) in improves
      by (intros x holds; now apply same, same).
    apply (Qlt_not_le _ _ improves), inner_nonnegative. intros j inside. unfold edge, unit_vector.
    destruct (basic t j) eqn:status; [rewrite (basic_cost size t t_based j status); lra|].
    destruct (Nat.lt_trichotomy j top) as [lower|[->|higher]].
    - specialize (first eq_refl j lower). destruct (Qlt_le_dec 0 (cell u j s)) as [blocks|]; [|destruct (j =? s); nra].
      destruct (best j inside blocks) as [_ tie]. specialize (tie (at_zero top out) lower).
      specialize (at_zero j status). lra.
    - destruct (Nat.eqb_spec top s); [congruence|nra].
    - rewrite (nonbasic_row size u u_based j s) by now rewrite <- above. destruct (Nat.eqb_spec j s); [lia|lra].
  Qed.

  Theorem primal_lawful : lawful size (primal size) primal_ready true rhs.
  Proof.
    split; [now intros t []|exact primal_pivot|]. intros t u top s r [? _] [? _] ? ? ? ? ? _.
    now apply (primal_no_return t u top s r).
  Qed.

  (** ** The dual loop *)

  Variables (name : Phase.name) (allowed : nat -> bool).

  Definition dual_ready (t : tableau) : Prop :=
    has_basis size t /\ (forall j, basic t j = true -> allowed j = true) /\
    forall j, (j < size)%nat -> allowed j = true -> 0 <= reduced t j.

  Lemma dual_choice by_rule t s r : next size (dual size name allowed) by_rule t = Exchange s r ->
    rhs t r < 0 /\ (by_rule = Bland -> forall v, (v < r)%nat -> 0 <= rhs t v) /\
    (s < size)%nat /\ allowed s = true /\ cell t r s < 0 /\
    forall j, (j < size)%nat -> allowed j = true -> cell t r j < 0 ->
      reduced t s / - cell t r s * - cell t r j <= reduced t j /\ (reduced t s == 0 -> (j < s)%nat -> 0 < reduced t j).
  Proof.
    intros chosen. pose proof (next_spec size (dual size name allowed) by_rule t) as H. rewrite chosen in H.
    destruct H as (v & (_ & ? & ?) & pair). simpl in *. destruct (least _ _ _) eqn:found; [|easy].
    injection pair as -> ->. apply ratio_test in found as (? & [? ?%less_true]%andb_prop & best).
    - do 5 (split; [assumption|]). intros j ? ? ?%less_true. auto using andb_true_intro.
    - intros j [_ ?%less_true]%andb_prop. lra.
  Qed.

  Lemma dual_pivot by_rule t s r : dual_ready t -> next size (dual size name allowed) by_rule t = Exchange s r ->
    let u := pivot size t s r in
    can_pivot size t s r /\ dual_ready u /\ value u <= value t /\
    (value u == value t -> forall j, reduced u j == reduced t j).
  Proof.
    intros (based & covered & signs) (violated & _ & known & may_enter & negative & best)%dual_choice u. subst u.
    assert (possible : can_pivot size t s r).
    { split; [assumption| |apply (nonzero_row_basic size t based r s)|]; try lra.
      apply not_true_is_false. intros column%(basic_column size t based s r).
      unfold unit_vector in column. destruct (r =? s); lra. }
    set (ratio := reduced t s / - cell t r s) in *.
    assert (0 <= ratio) by (specialize (signs s known may_enter); apply Qle_shift_div_l; lra).
    assert (scaled : forall a, reduced t s * (a / cell t r s) == - ratio * a) by (intros; unfold ratio; field; lra).
    clearbody ratio. split; [assumption|].
    split; [split; [now apply pivot_keeps_basis|split]|rewrite pivot_value, scaled; split; [nra|]].
    - intros j. rewrite pivot_basic. intros [->%Nat.eqb_eq|[_ ?]%andb_prop]%orb_prop; auto.
    - intros j inside kept. rewrite pivot_reduced, scaled. specialize (signs j inside kept).
      destruct (Qlt_le_dec (cell t r j) 0) as [repairs|]; [destruct (best j inside kept repairs) as [? _]|]; nra.
    - intros level j. assert (zero : ratio == 0) by nra. rewrite pivot_reduced, scaled, zero. ring.
  Qed.

  (** [top] enters at t and leaves at u. The point of u cannot meet the row that leaves at t. *)
  Lemma dual_no_return t u top s r : dual_ready t -> dual_ready u -> equivalent size t u ->
    (forall j, reduced t j == reduced u j) -> (forall j, (top < j)%nat -> basic t j = basic u j) ->
    next size (dual size name allowed) Bland t = Exchange top r ->
    next size (dual size name allowed) Bland u = Exchange s top -> (r <= top)%nat -> False.
  Proof.
    intros [t_based _] (u_based & covered & _) same costs above (violated & _ & _ & _ & enters & best)%dual_choice
      (leaves & first & _)%dual_choice low.
    assert (at_zero : forall j, basic u j = true -> reduced t j == 0)
      by (intros; rewrite costs; now apply (basic_cost size)).
    assert (into : basic u top = true) by (apply not_false_is_true; intros ?%(nonbasic_value size u u_based); lra).
    rewrite <- (proj1 (proj1 (same _)) (point_solves size u u_based) r) in violated.
    apply (Qlt_not_le _ _ violated), inner_nonnegative. intros j inside.
    destruct (basic u j) eqn:status; [|rewrite (nonbasic_value size u u_based j status); lra].
    destruct (Nat.lt_trichotomy j top) as [lower|[->|higher]]; [|nra|].
    - specialize (first eq_refl j lower). destruct (Qlt_le_dec (cell t r j) 0) as [repairs|]; [|nra].
      destruct (best j inside (covered j status) repairs) as [_ tie]. specialize (tie (at_zero top into) lower).
      specialize (at_zero j status). lra.
    - rewrite (basic_column size t t_based j r) by now rewrite above.
      unfold unit_vector. destruct (Nat.eqb_spec r j); [lia|lra].
  Qed.

  Theorem dual_lawful : lawful size (dual size name allowed) dual_ready false reduced.
  Proof.
    split; [now intros t []|exact dual_pivot|]. intros t u top s r ? ? ? ? ? ? ? ? _.
    now apply (dual_no_return t u top s r).
  Qed.
End Loops.
