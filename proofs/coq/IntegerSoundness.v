(** * An accepted certificate proves its claim about an integer program *)

From Coq Require Import Bool Lia List Lqa QArith Qround.
From NRDP Require Import Problem Checker Soundness FastChecker IntegerChecker.
Import ListNotations.

(** ** Integral values *)

Lemma whole_sum u a v w : whole u -> whole v -> w == inject_Z a * u + v -> whole w.
Proof. intros [h U] [k V] W. exists (a * h + k)%Z. now rewrite W, U, V, inject_Z_plus, inject_Z_mult. Qed.

Lemma whole_split v k : whole v -> v <= inject_Z k \/ inject_Z (k + 1) <= v.
Proof. intros [h ->]. rewrite <- !Zle_Qle. lia. Qed.

Lemma integrality_sound integers x : integrality integers x = true ->
  forall j, In j integers -> whole (nth (N.to_nat j) x 0).
Proof.
  unfold integrality. rewrite forallb_forall. intros all j divides%all%Z.eqb_eq. rewrite number_load in divides.
  apply Z.mod_divide in divides as [k E]; [|easy]. exists k. unfold Qeq. simpl. lia.
Qed.

(** ** Sparse vectors *)

(** Σ d[k] · value k, over the positions of a trie *)
Fixpoint trie_dot (d : array Q) (value : positive -> Q) : Q :=
  match d with
  | Trie.Leaf _ => 0
  | Trie.Node even item odd =>
      match item with Some a => a | None => 0 end * value xH +
      trie_dot even (fun k => value (xO k)) + trie_dot odd (fun k => value (xI k))
  end.

Lemma trie_dot_add a k : forall d value, trie_dot (Trie.add k a d) value ==
  trie_dot d value + (a - match Trie.find k d with Some old => old | None => 0 end) * value k.
Proof. induction k as [k IH|k IH|]; intros [|even item odd] value; simpl; rewrite ?IH, ?Trie.gleaf; simpl; ring. Qed.

Section SparseVectors.
  Variable x : list Q.

  Let value (k : positive) : Q := nth (N.to_nat (Pos.pred_N k)) x 0.

  Lemma activity_stored d : forall key rest,
    activity (stored d key rest) x == trie_dot d (fun k => value (key k)) + activity rest x.
  Proof.
    induction d as [|even IHeven [a|] odd IHodd]; intros; simpl; rewrite ?IHeven, ?IHodd; unfold value; ring.
  Qed.

  Lemma trie_dot_subtract_row weight terms : forall d,
    trie_dot (fast_subtract_row weight terms d) value == trie_dot d value - weight * activity terms x.
  Proof.
    induction terms as [|[j a] rest IH]; intros d; simpl; [ring|]. unfold put.
    rewrite IH, trie_dot_add, add_product_eq. unfold number, get, value. rewrite N.pos_pred_succ. ring.
  Qed.

  Lemma trie_dot_reduced_costs A : forall y c, trie_dot (fast_reduced_costs A y c) value ==
    trie_dot c value - dot y (map (fun r => activity (entries r) x) A).
  Proof. induction A as [|r A IH]; intros [|weight y] c; simpl; rewrite ?IH, ?trie_dot_subtract_row; ring. Qed.

  Lemma activity_reduced_costs weight goal used y : activity (sparse_reduced_costs weight goal used y) x ==
    inject_Z weight * activity (entries goal) x - dot y (map (fun r => activity (entries r) x) used).
  Proof.
    unfold sparse_reduced_costs. rewrite activity_stored, trie_dot_reduced_costs.
    destruct (Z.eqb_spec weight 0) as [->|]; rewrite ?trie_dot_subtract_row; simpl; ring.
  Qed.

  Lemma dot_entries d :
    dot (map (fun '(Entry _ a) => a) d) (map (fun '(Entry j _) => nth (N.to_nat j) x 0) d) == activity d x.
  Proof. induction d as [|[j a] d IH]; simpl; now rewrite ?IH. Qed.
End SparseVectors.

Lemma dot_app u' v' u : forall v, length u = length v -> dot (u ++ u') (v ++ v') == dot u v + dot u' v'.
Proof. induction u as [|a u IH]; intros [|b v] [=]; simpl; rewrite ?IH by assumption; ring. Qed.

Lemma activity_nonzeros c : forall before x, length c = length x ->
  activity (nonzeros (N.of_nat (length before)) c) (before ++ x) == dot c x.
Proof.
  induction c as [|a c IH]; intros before [|v x] [=]; [easy|]. specialize (IH (before ++ [v]) x ltac:(assumption)).
  rewrite last_length, Nnat.Nat2N.inj_succ, <- app_assoc in IH. cbn [nonzeros dot app] in *.
  destruct (Qnum a =? 0)%Z eqn:zero; cbn [activity]; rewrite IH.
  - rewrite (zero_numerator _ zero). ring.
  - now rewrite Nnat.Nat2N.id, nth_middle.
Qed.

Lemma get_set_of members j : get (set_of members) j <> None -> In j members.
Proof.
  induction members as [|k members IH]; simpl; [unfold get; now rewrite Trie.gempty|].
  rewrite get_put. destruct (N.eqb_spec j k); auto.
Qed.

(** ** Trees *)

Section TreeSoundness.
  Variables (p : problem) (integers : list N) (x : list Q).
  Hypothesis point : integer_point p integers x.

  Let column_bounds := load 0 (map bounds (columns p)).
  Let meets (r : row) : Prop := within (range r) (activity (entries r) x).
  Let meets_all (among : array row) : Prop := forall k r, get among k = Some r -> meets r.
  Let reaches (goal : row) : Prop :=
    match lower (range goal) with Some b => b <= activity (entries goal) x | None => False end.
  Let holds (s : subtree) : Prop := let '(Subtree here goal) := s in meets_all (inequalities here) -> reaches goal.

  Lemma meets_load listed : Forall meets listed -> meets_all (load 0 listed).
  Proof. rewrite Forall_forall. intros all k r. rewrite get_load. now intros ?%nth_error_In%all. Qed.

  Lemma meets_used among place terms : meets_all among ->
    Forall meets (map (row_of (fun k => lookup among (place k))) terms).
  Proof.
    intros all. apply Forall_forall. intros r ([k a] & <- & _)%in_map_iff. unfold row_of, lookup.
    destruct (_ <? 0)%Z; [easy|]. destruct (get among _) eqn:found; [exact (all _ _ found)|easy].
  Qed.

  Lemma meets_descend here r : meets_all (inequalities here) -> meets r -> meets_all (inequalities (descend here r)).
  Proof. intros above inside k s. simpl. rewrite get_put. destruct (k =? _)%N; [now intros [= <-]|apply above]. Qed.

  Lemma split_whole split :
    forallb (known (lookup (set_of integers))) split = true -> whole (activity (entries_of split) x).
  Proof.
    induction split as [|[j a] rest IH]; simpl; [now exists 0%Z|]. intros [listed others%IH]%andb_prop.
    apply (whole_sum (nth (N.to_nat (Z.to_N j)) x 0) a _ _) with (2 := others); [|reflexivity].
    apply point, get_set_of. unfold lookup in listed. destruct (j <? 0)%Z; [easy|]. now destruct (get _ _).
  Qed.

  Lemma within_bounds_of j a : within (bounds_of column_bounds (Entry j a)) (nth (N.to_nat j) x 0).
  Proof.
    unfold bounds_of, column_bounds. rewrite get_load. generalize (N.to_nat j). pose proof (proj2 (proj1 point)) as all.
    clear - all. induction all; intros [|k]; simpl; easy.
  Qed.

  Lemma leaf_sound goal weight used factors : (0 <= weight)%Z -> Forall meets used -> length factors = length used ->
    leaf_flaws column_bounds goal weight used factors = [] -> reaches goal.
  Proof.
    intros sign met sized. unfold leaf_flaws. set (d := sparse_reduced_costs _ _ _ _).
    assert (inside : Forall2 within (map range used ++ map (bounds_of column_bounds) d)
      (map (fun r => activity (entries r) x) used ++ map (fun '(Entry j _) => nth (N.to_nat j) x 0) d)).
    { clearbody d. clear sized. apply Forall2_app; [induction met|induction d as [|[j a] d]];
        constructor; auto using within_bounds_of. }
    destruct (dual_feasibility _ _) eqn:dual; [|easy]. pose proof (bound_below _ _ inside _ dual) as below.
    rewrite dot_app, dot_entries in below by now rewrite !map_length.
    pose proof (activity_reduced_costs x weight goal used _ : activity d x == _) as reduced.
    cbn [negb]. clearbody d. destruct (Z.eqb_spec weight 0) as [->|].
    - intros positive%required%less_lt. change (inject_Z 0) with 0 in *. lra.
    - assert (0 < inject_Z weight) by (rewrite <- (Zlt_Qlt 0); lia). unfold reaches. destruct (lower _); [|easy].
      intros strong%required%Qle_bool_iff. nra.
  Qed.

  Lemma flaws_sound nodes : forall awaited found,
    flaws (load 0 (rows p)) column_bounds (set_of integers) nodes awaited found = [] ->
    found = [] /\ Forall holds awaited.
  Proof.
    induction nodes as [|[split k|terms bound|weight y cited] nodes IH]; intros [|[here goal] awaited] found;
      try easy; simpl.
    - destruct (forallb _ split) eqn:on_integers; [|easy].
      intros [-> [below [above rest]%Forall_cons_iff]%Forall_cons_iff]%IH. repeat constructor; [|exact rest].
      intros reached. destruct (whole_split _ k (split_whole _ on_integers)); [apply below|apply above];
        apply meets_descend; auto; split; now intros b [= <-].
    - destruct (forallb _ terms); [|easy].
      intros [-> [proof [use rest]%Forall_cons_iff]%Forall_cons_iff]%IH. repeat constructor; [|exact rest].
      intros reached. apply use, meets_descend; [exact reached|]. split; intros b [= <-]. exact (proof reached).
    - destruct (Z.leb_spec 0 weight) as [sign|]; [|easy]. destruct (_ && _); [|easy].
      intros [[leaf ->]%app_eq_nil rest]%IH. repeat constructor; [|exact rest].
      intros reached. revert leaf. apply leaf_sound; [exact sign| |now rewrite !app_length, !map_length].
      apply Forall_app. split; [apply (meets_used _ (fun k => k)), meets_load, point|].
      exact (meets_used _ (fun k => k + 1)%Z _ reached).
  Qed.

  (** If x is worse than the cutoff, the claim holds at x anyway. Otherwise x is on the root's path. *)
  Lemma tree_sound cutoff tree : tree_flaws p integers cutoff tree = [] ->
    match cutoff with Some v => v <= sense p * dot (costs p) x | None => False end.
  Proof.
    intros [_ root%Forall_inv]%flaws_sound. set (f := nonzeros _ _) in root.
    assert (value : activity f x == sense p * dot (costs p) x).
    { rewrite <- dot_scale. apply (activity_nonzeros _ []). unfold costs. rewrite !map_length.
      apply feasible_length, point. }
    assert (assumed : meets (Row f (Interval None cutoff)) -> reaches (Row f (Interval cutoff None)))
      by (intros met; apply root, meets_load; auto).
    destruct cutoff as [v|]; [|now apply assumed]. rewrite <- value.
    destruct (Qlt_le_dec v (activity f x)); [lra|]. apply assumed. split; now intros b [= <-].
  Qed.
End TreeSoundness.

Theorem tree_optimal_sound p integers x tree claimed : check_integer p integers (IntegerOptimal x tree claimed) = [] ->
  integer_optimal p integers x /\ forall v, claimed = Some v -> objective p x == v.
Proof.
  unfold check_integer. destruct (_ =? _)%nat; [|easy]. rewrite fast_values_eq. intros [wholeness H]%required_first.
  apply required_first in H as [primal%primal_feasibility_sound H]. apply required_first in H as [value H].
  pose proof (integrality_sound _ _ wholeness). split; [split; [easy|]|].
  - intros z point. pose proof (tree_sound _ _ z point _ _ H) as bound. simpl in bound. rewrite short_dot_eq in bound.
    unfold better, objective, sense, costs in *. destruct (maximize p); lra.
  - intros v ->. apply Qeq_bool_eq in value. now rewrite short_dot_eq in value.
Qed.

Corollary tree_optimum_sound p integers x tree v :
  check_integer p integers (IntegerOptimal x tree (Some v)) = [] -> has_integer_optimum p integers v.
Proof. intros [? ?]%tree_optimal_sound. exists x. auto. Qed.

Theorem tree_infeasible_sound p integers tree :
  check_integer p integers (IntegerInfeasible tree) = [] -> integer_infeasible p integers.
Proof. intros none x point. exact (tree_sound _ _ x point None _ none). Qed.

(** ** Certificates of the relaxation *)

Theorem no_integers_eq p c : check_integer p [] (Linear c) = check p c.
Proof. destruct c; unfold check_integer; rewrite fast_check_eq; unfold check; now destruct (shape _ _). Qed.

Theorem whole_optimal_sound p integers x y claimed : check_integer p integers (Linear (Optimal x y claimed)) = [] ->
  integer_optimal p integers x /\ forall v, claimed = Some v -> objective p x == v.
Proof.
  unfold check_integer. destruct (shape _ _); [|easy]. rewrite fast_check_eq.
  intros [wholeness [[primal best] value]%optimal_sound]%required_first. pose proof (integrality_sound _ _ wholeness).
  split; [split|]; [easy| |assumption]. now intros z [?%best _].
Qed.

Corollary whole_optimum_sound p integers x y v :
  check_integer p integers (Linear (Optimal x y (Some v))) = [] -> has_integer_optimum p integers v.
Proof. intros [? ?]%whole_optimal_sound. exists x. auto. Qed.

Theorem relaxation_infeasible_sound p integers y :
  check_integer p integers (Linear (Infeasible y)) = [] -> integer_infeasible p integers.
Proof.
  unfold check_integer. rewrite fast_check_eq. intros none%infeasible_sound x [primal _]. exact (none x primal).
Qed.

Lemma common_denominator ray : exists d, (0 < d)%Z /\ forall j, whole (inject_Z d * nth j ray 0).
Proof.
  induction ray as [|[top bottom] ray (d & ? & IH)]; [exists 1%Z; split; [easy|]; intros [|j]; now exists 0%Z|].
  exists (Zpos bottom * d)%Z. split; [lia|]. intros [|j]; cbn [nth].
  - exists (d * top)%Z. unfold Qeq, Qmult, inject_Z, Qnum, Qden. lia.
  - apply (whole_sum _ (Zpos bottom) 0 _ (IH j)); [now exists 0%Z|]. rewrite inject_Z_mult. ring.
Qed.

(** Some multiple of the ray is integral, and so is every integer multiple of that. *)
Theorem whole_unbounded_sound p integers x ray :
  check_integer p integers (Linear (Unbounded x ray)) = [] -> integer_unbounded p integers.
Proof.
  unfold check_integer. destruct (shape _ _); [|easy]. rewrite fast_check_eq.
  intros [wholeness (sized & far)%unbounded_ray]%required_first v.
  destruct (far v) as (t & beyond), (common_denominator ray) as (d & positive & multiple).
  set (k := Z.max 0 (Qceiling t)). exists (advance (inject_Z (k * d)) x ray).
  destruct (beyond (inject_Z (k * d))) as [? ?].
  { apply (Qle_trans _ _ _ (Qle_ceiling t)). rewrite <- Zle_Qle. nia. }
  repeat (split; [|assumption]). split; [assumption|]. intros j listed%(integrality_sound _ _ wholeness).
  apply (whole_sum _ k _ _ (multiple (N.to_nat j)) listed). rewrite nth_advance, inject_Z_mult by assumption. ring.
Qed.
