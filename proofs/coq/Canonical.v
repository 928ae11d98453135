(** * The checker accepts the certificate that a final tableau gives *)

From Coq Require Import Bool Lia List Lqa QArith.
From NRDP Require Import Problem Checker Soundness Vectors Nrdp Tableaux.
Import ListNotations.

Lemma each_map {I U V} (test : U -> V -> bool) f g (indices : list I) us vs :
  (forall k, In k indices -> test (f k) (g k) = true) -> each test us vs = true ->
  each test (map f indices ++ us) (map g indices ++ vs) = true.
Proof. induction indices; simpl; intros H ?; [assumption|]. now rewrite H, IHindices by auto. Qed.

Lemma combine_map {I U V} (f : I -> U) (g : I -> V) indices us vs :
  combine (map f indices ++ us) (map g indices ++ vs) = map (fun k => (f k, g k)) indices ++ combine us vs.
Proof. induction indices; simpl; congruence. Qed.

Section Canonical.
  Variables (m n : nat) (A : nat -> nat -> Q) (b c : nat -> Q).
  Local Notation size := (n + m)%nat.
  Local Notation p := (canonical m n A b c).
  Local Notation slack := (slack_tableau m n A b).

  (** ** The slack tableau *)

  Lemma is_slack_spec v : BoolSpec (n <= v < size)%nat (v < n \/ size <= v)%nat (is_slack m n v).
  Proof. unfold is_slack. destruct (Nat.leb_spec n v), (Nat.ltb_spec v size); constructor; lia. Qed.

  Theorem slack_basis : has_basis size slack.
  Proof.
    split; simpl; try easy; try (now intros v ? -> || now intros v ->).
    - intros k. now destruct (is_slack_spec k).
    - intros k v. unfold unit_vector.
      destruct (is_slack_spec k), (is_slack_spec v), (Nat.ltb_spec k n), (Nat.eqb_spec v k); (easy || lia).
  Qed.

  Lemma slack_row i x : (i < m)%nat -> inner size (cell slack (n + i)) x == inner n (A i) x + x (n + i)%nat.
  Proof.
    intros known. rewrite inner_split, <- (inner_unit m (fun i => x (n + i)%nat) i known). simpl.
    destruct (is_slack_spec (n + i)); [|lia]. replace (n + i - n)%nat with i by lia.
    apply Qplus_comp; apply inner_eq; intros j ?; [now destruct (Nat.ltb_spec j n); [|lia]|]. unfold unit_vector.
    destruct (Nat.ltb_spec (n + j) n), (Nat.eqb_spec (n + i) (n + j)), (Nat.eqb_spec j i); (lia || ring).
  Qed.

  Lemma slack_equations x i : solves size slack x -> (i < m)%nat -> inner n (A i) x + x (n + i)%nat == b i.
  Proof.
    intros holds ?. rewrite <- slack_row, (holds (n + i)%nat) by assumption. simpl.
    destruct (is_slack_spec (n + i)); [|lia]. now replace (n + i - n)%nat with i by lia.
  Qed.

  Lemma over_slacks f (g : nat -> Q) :
    inner size f (fun v => if is_slack m n v then g v else 0) ==
    inner m (fun i => f (n + i)%nat) (fun i => g (n + i)%nat).
  Proof.
    rewrite inner_split, inner_zero, Qplus_0_l; [apply inner_eq|]; intros j ?;
      [destruct (is_slack_spec (n + j))|destruct (is_slack_spec j)]; (lia || ring).
  Qed.

  (** An equation that every solution meets is a sum of the rows. Its slack coefficients are the weights. *)
  Lemma implied f k : (forall x, solves size slack x -> inner size f x == k) ->
    inner m (fun i => f (n + i)%nat) b == k /\
    forall j, (j < n)%nat -> inner m (fun i => f (n + i)%nat) (fun i => A i j) == f j.
  Proof.
    intros holds. assert (back : forall i, (n + i - n = i)%nat) by lia. split.
    - rewrite <- (holds _ (point_solves _ _ slack_basis)). simpl. rewrite over_slacks.
      apply inner_eq. intros. now rewrite back.
    - intros j column. pose proof (edge_keeps _ _ slack_basis f k j ltac:(lia) holds) as level.
      rewrite inner_edge in level by lia. simpl in level. apply Nat.ltb_lt in column.
      rewrite column, over_slacks in level.
      rewrite (inner_eq _ _ _ (fun i => f (n + i)%nat) (fun i => A i j)) in level by (intros; now rewrite back). lra.
  Qed.

  Lemma inner_padded x : inner size (padded_costs n c) x == inner n c x.
  Proof.
    unfold padded_costs. rewrite inner_split, (inner_zero m), Qplus_0_r; [apply inner_eq|]; intros j ?;
      [destruct (Nat.ltb_spec j n)|destruct (Nat.ltb_spec (n + j) n)]; (lia || ring).
  Qed.

  (** ** The checker's lists, which have an item for each row and then one for each column *)

  Definition listed {T} (of_row of_column : nat -> T) : list T := tabulate m of_row ++ tabulate n of_column.

  Lemma each_listed {U V} (test : U -> V -> bool) f g f' g' :
    (forall i, (i < m)%nat -> test (f i) (f' i) = true) -> (forall j, (j < n)%nat -> test (g j) (g' j) = true) ->
    each test (listed f g) (listed f' g') = true.
  Proof.
    intros ? ?. unfold listed. rewrite <- (app_nil_r (tabulate n g)), <- (app_nil_r (tabulate n g')).
    do 2 (apply each_map; [intros k [_ ?]%in_seq; auto|]). reflexivity.
  Qed.

  Lemma dot_listed f g f' g' : dot (listed f g) (listed f' g') == inner m f f' + inner n g g'.
  Proof. unfold listed. now rewrite dot_app, !dot_tabulate by now rewrite !tabulate_length. Qed.

  Lemma listed_constraints :
    constraints p = listed (fun i => Interval None (Some (b i))) (fun _ => Interval (Some 0) None).
  Proof. unfold constraints. simpl. unfold nonnegative. now rewrite !map_tabulate. Qed.

  Lemma listed_costs : costs p = tabulate n c.
  Proof. exact (map_tabulate cost n _). Qed.

  Lemma listed_values x : exists row, values p (tabulate n x) = listed row x /\ forall i, row i == inner n (A i) x.
  Proof.
    unfold values. simpl. rewrite map_tabulate. eexists. split; [reflexivity|].
    intros i. simpl. now rewrite short_activity_eq, activity_dense.
  Qed.

  Lemma listed_multipliers y f : exists d, multipliers p (tabulate m y) (tabulate n f) = listed y d /\
    forall j, (j < n)%nat -> d j == f j - inner m y (fun i => A i j).
  Proof.
    set (d := reduced_costs (rows p) (tabulate m y) (tabulate n f)).
    assert (sized : forall rs ys cs, length (reduced_costs rs ys cs) = length cs).
    { induction rs as [|r rs IH]; intros [|w ys] cs; simpl; now rewrite ?IH, ?subtract_row_length. }
    assert (shaped : multipliers p (tabulate m y) (tabulate n f) = listed y (fun j => nth j d 0)).
    { unfold multipliers, listed. fold d. rewrite (tabulate_nth d) at 1. unfold d at 1.
      now rewrite sized, tabulate_length. }
    eexists. split; [exact shaped|]. intros j known. destruct (listed_values (unit_vector j)) as (row & at_unit & rows).
    pose proof (dot_multipliers p (tabulate n (unit_vector j)) (tabulate m y) (tabulate n f)) as sum.
    rewrite shaped, at_unit, dot_listed, dot_tabulate, !inner_unit in sum by assumption.
    rewrite <- sum by (simpl; now rewrite !tabulate_length).
    rewrite (inner_eq m y row y (fun i => A i j)) by (intros; now rewrite rows, inner_unit). ring.
  Qed.

  Lemma signs_accepted y d : (forall i, (i < m)%nat -> y i <= 0) -> (forall j, (j < n)%nat -> 0 <= d j) ->
    dual_feasibility (constraints p) (listed y d) = true.
  Proof.
    intros rows columns. rewrite listed_constraints.
    apply each_listed; [intros k sign%rows; destruct (y k) as [[] ?]|intros k sign%columns; destruct (d k) as [[] ?]];
      (reflexivity || now destruct sign).
  Qed.

  Lemma slackness_accepted y d row x :
    (forall i, (i < m)%nat -> y i * (b i - row i) == 0) -> (forall j, (j < n)%nat -> d j * x j == 0) ->
    complementary_slackness (constraints p) (listed y d) (listed row x) = true.
  Proof.
    intros rows columns. unfold complementary_slackness. rewrite listed_constraints.
    replace (combine _ _)
      with (listed (fun i => (Interval None (Some (b i)), y i)) (fun j => (Interval (Some 0) None, d j))).
    - apply each_listed; [intros k ?%rows|intros k ?%columns];
        match goal with |- context [selected ?s ?v] => destruct (selected_cases s v) as [[? ->]|[[? ->]|[? ->]]] end;
        try reflexivity; apply Qeq_bool_iff; nra.
    - unfold listed, tabulate. rewrite combine_map. f_equal. induction (seq 0 n); simpl; congruence.
  Qed.

  Lemma point_accepted x : solves size slack x -> (forall v, (v < size)%nat -> 0 <= x v) ->
    primal_feasibility (constraints p) (values p (tabulate n x)) = true.
  Proof.
    intros holds signs. destruct (listed_values x) as (row & -> & rows). rewrite listed_constraints.
    apply each_listed; intros k known; simpl; rewrite ?andb_true_r; apply Qle_bool_iff; [|apply signs; lia].
    rewrite rows, <- (slack_equations x k holds known). specialize (signs (n + k)%nat ltac:(lia)). lra.
  Qed.

  (** ** The three final tableaux *)

  (** The tableau states the problem's equations and its objective, at some basis. *)
  Record states (t : tableau) : Prop := {
    states_basis : has_basis size t;
    states_rows x : solves size t x <-> solves size slack x;
    states_costs x : solves size t x -> worth size t x == inner n c x }.

  Inductive conclusive : certificate -> Prop :=
    | no_improvement t : states t -> (forall v, (v < size)%nat -> 0 <= rhs t v) ->
        (forall j, (j < size)%nat -> 0 <= reduced t j) -> conclusive (optimum_at m n t)
    | blocking_row t v : states t -> rhs t v < 0 ->
        (forall j, (j < size)%nat -> 0 <= cell t v j) -> conclusive (farkas_row m n t v)
    | open_column t j : states t -> (forall v, (v < size)%nat -> 0 <= rhs t v) -> (j < size)%nat -> reduced t j < 0 ->
        (forall v, (v < size)%nat -> cell t v j <= 0) -> conclusive (endless_edge n t j).

  Lemma dual_values t : states t -> let y i := reduced t (n + i) in
    inner m y b == value t /\ forall j, (j < n)%nat -> inner m y (fun i => A i j) == reduced t j + c j.
  Proof.
    intros [_ rows objective] y. set (f j := reduced t j + padded_costs n c j).
    assert (same : forall g, inner m (fun i => f (n + i)%nat) g == inner m y g).
    { intros g. apply inner_eq. intros i _. unfold f, y, padded_costs. destruct (Nat.ltb_spec (n + i) n); [lia|ring]. }
    destruct (implied f (value t)) as [total columns].
    - intros x holds%rows%objective. unfold worth in holds.
      rewrite (inner_linear 1 (reduced t) 1 (padded_costs n c)), inner_padded by (intros; unfold f; ring). lra.
    - split; [now rewrite <- same|]. intros j known. rewrite <- same, columns by assumption.
      unfold f, padded_costs. now apply Nat.ltb_lt in known as ->.
  Qed.

  Lemma shape_accepted k : conclusive k -> shape p k = true.
  Proof. intros []; simpl; unfold nonnegative; now rewrite !tabulate_length, !Nat.eqb_refl. Qed.

  Lemma optimum_accepted t : states t -> (forall v, (v < size)%nat -> 0 <= rhs t v) ->
    (forall j, (j < size)%nat -> 0 <= reduced t j) -> conditions p (optimum_at m n t) = [].
  Proof.
    intros stated primal dual. destruct (dual_values t stated) as [_ columns].
    destruct stated as [based rows objective].
    pose proof (point_solves _ _ based) as solved. pose proof (proj1 (rows _) solved) as holds.
    pose proof (fun j => complementary size t based _ j (point_on_basis size t based)) as tight.
    unfold conditions, conditions_by, optimum_at. rewrite point_accepted, listed_costs by assumption.
    destruct (listed_values (rhs t)) as (row & -> & activities).
    destruct (listed_multipliers (fun i => reduced t (n + i)) c) as (d & -> & costs).
    unfold listed at 1 2. rewrite map_app, !map_tabulate. change (sense p) with (-1).
    fold (listed (fun i => -1 * reduced t (n + i)) (fun j => -1 * d j)). rewrite signs_accepted, slackness_accepted.
    - replace (objective_value _ _) with true; [reflexivity|]. symmetry. apply Qeq_bool_iff.
      rewrite short_dot_eq, dot_tabulate, <- objective, point_worth by assumption. simpl. ring.
    - intros i known. rewrite activities, <- (slack_equations _ i holds known). specialize (tight (n + i)%nat). lra.
    - intros j known. rewrite costs, columns by assumption. specialize (tight j). lra.
    - intros i ?. specialize (dual (n + i)%nat ltac:(lia)). lra.
    - intros j known. rewrite costs, columns by assumption. specialize (dual j ltac:(lia)). lra.
  Qed.

  Lemma farkas_accepted t v : (forall x, solves size slack x -> solves size t x) ->
    rhs t v < 0 -> (forall j, (j < size)%nat -> 0 <= cell t v j) -> conditions p (farkas_row m n t v) = [].
  Proof.
    intros rows violated blocks. destruct (implied (cell t v) (rhs t v)) as [total columns]; [now intros x ?%rows|].
    unfold conditions, conditions_by, farkas_row. destruct (existsb _ _); [reflexivity|].
    replace (no_costs p) with (tabulate n (fun _ => 0)) by (symmetry; exact (map_tabulate (fun _ : column => 0) n _)).
    destruct (listed_multipliers (fun i => - cell t v (n + i)) (fun _ => 0)) as (d & -> & costs).
    assert (signed : dual_feasibility (constraints p) (listed (fun i => - cell t v (n + i)) d) = true).
    { apply signs_accepted; intros k known; [specialize (blocks (n + k)%nat ltac:(lia)); lra|].
      rewrite costs, inner_opposite, columns by assumption. specialize (blocks k ltac:(lia)). lra. }
    rewrite signed. replace (contradiction _ _) with true; [reflexivity|]. symmetry. apply less_true.
    rewrite (bound_attained _ _ (listed b (fun _ => 0)) signed) by (apply slackness_accepted; intros; ring).
    rewrite dot_listed, inner_opposite, total, inner_zero by (intros; ring). lra.
  Qed.

  Lemma ray_accepted t j : states t -> (forall v, (v < size)%nat -> 0 <= rhs t v) -> (j < size)%nat ->
    reduced t j < 0 -> (forall v, (v < size)%nat -> cell t v j <= 0) -> conditions p (endless_edge n t j) = [].
  Proof.
    intros [based rows objective] primal known improves open.
    pose proof (proj1 (rows _) (point_solves _ _ based)) as here.
    pose proof (proj1 (rows _) (edge_solves _ _ based j known)) as further.
    assert (rises : forall v, (v < size)%nat -> 0 <= edge t j v).
    { intros v ?%open. unfold edge, unit_vector. destruct (v =? j); lra. }
    unfold conditions, conditions_by, endless_edge. rewrite point_accepted by assumption.
    replace (open_ray _ _) with true; [replace (improving_ray _) with true; [reflexivity|]|]; symmetry.
    - apply less_true. rewrite short_dot_eq, listed_costs, dot_tabulate, <- inner_padded.
      rewrite <- (edge_slope size t based (fun k => - padded_costs n c k) 0 j known), inner_opposite in improves.
      + change (sense p) with (-1). pose proof improves. lra.
      + intros x ?. rewrite objective, inner_opposite, inner_padded by assumption. ring.
    - destruct (listed_values (edge t j)) as (row & -> & rates). rewrite listed_constraints.
      apply each_listed; intros k inside;
        match goal with |- context [selected ?s ?v] => destruct (selected_cases s v) as [[? ->]|[[? ->]|[? ->]]] end;
        try reflexivity; exfalso; [|specialize (rises k ltac:(lia)); lra].
      pose proof (slack_equations _ k here inside). pose proof (slack_equations _ k further inside) as moved.
      rewrite inner_add, <- rates in moved. specialize (rises (n + k)%nat ltac:(lia)). lra.
  Qed.

  Theorem conclusive_accepted k : conclusive k -> check p k = [].
  Proof.
    intros last. unfold check. rewrite shape_accepted by assumption.
    destruct last as [|t v [_ rows _]|]; [now apply optimum_accepted| |now apply ray_accepted].
    apply farkas_accepted; auto. apply rows.
  Qed.

  Lemma dual_attains t : states t -> (forall j, (j < size)%nat -> 0 <= reduced t j) ->
    exists y, feasible (canonical_dual m n A b c) y /\ objective (canonical_dual m n A b c) y == value t.
  Proof.
    intros [total columns]%dual_values signs. exists (tabulate m (fun i => reduced t (n + i))).
    unfold feasible, objective. simpl. unfold nonnegative. rewrite !map_tabulate. simpl. repeat split.
    - apply Forall_forall. intros r (j & <- & [_ known]%in_seq)%in_map_iff. split; intros bound [= <-]. simpl.
      rewrite activity_dense, inner_comm, columns by assumption. specialize (signs j ltac:(lia)). lra.
    - assert (each_sign : forall i, In i (seq 0 m) -> 0 <= reduced t (n + i)) by (intros i ?%in_seq; apply signs; lia).
      unfold tabulate. induction (seq 0 m); simpl in *; constructor; [split; intros bound [= <-]|]; auto.
    - rewrite dot_tabulate, inner_comm, total. ring.
  Qed.
End Canonical.
