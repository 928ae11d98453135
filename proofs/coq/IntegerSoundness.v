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

(** ** Trees *)

Section TreeSoundness.
  Variables (p : problem) (integers : list N) (cutoff : option Q) (x : list Q).
  Hypothesis point : integer_point p integers x.

  Let meets (r : row) : Prop := within (range r) (activity (entries r) x).
  Let meets_all (among : array row) : Prop := forall k r, get among k = Some r -> meets r.
  Let bounded : Prop := match cutoff with Some v => v <= sense p * dot (costs p) x | None => False end.

  Lemma meets_used among terms : meets_all among -> Forall meets (map (row_of among) terms).
  Proof.
    intros all. apply Forall_forall. intros r ([k a] & <- & _)%in_map_iff. simpl.
    destruct (get among k) eqn:found; [exact (all _ _ found)|easy].
  Qed.

  Lemma meets_descend here split range : meets_all (inequalities here) ->
    within range (activity (map (fun '(Term j a) => Entry j (inject_Z a)) split) x) ->
    meets_all (inequalities (descend here split range)).
  Proof. intros above inside k r. simpl. rewrite get_put. destruct (k =? _)%N; [now intros [= <-]|apply above]. Qed.

  Lemma split_whole split : forallb (fun '(Term j _) => existsb (N.eqb j) integers) split = true ->
    whole (activity (map (fun '(Term j a) => Entry j (inject_Z a)) split) x).
  Proof.
    induction split as [|[j a] rest IH]; simpl; [now exists 0%Z|].
    intros [(k & listed%(proj2 point) & ->%N.eqb_eq)%existsb_exists others%IH]%andb_prop.
    now apply (whole_sum _ a _ _ listed others).
  Qed.

  Lemma leaf_sound weight used factors : (0 <= weight)%Z -> Forall meets used -> length factors = length used ->
    leaf_flaws p cutoff weight used factors = [] -> bounded.
  Proof.
    intros sign reached sized. unfold leaf_flaws. rewrite fast_multipliers_eq.
    set (region := Problem _ _ _ used). destruct point as [primal _].
    assert (inside : feasible region x) by (split; [exact reached|apply primal]).
    destruct (dual_feasibility _ _) eqn:dual; [|easy]. apply feasible_constraints in inside.
    pose proof (bound_below _ _ inside _ dual) as below. apply feasible_length in primal.
    rewrite dot_multipliers, dot_scale in below by now unfold costs; rewrite !map_length.
    cbn [negb]. destruct (Z.eqb_spec weight 0) as [->|].
    - intros positive%required%less_lt. change (inject_Z 0) with 0 in *. lra.
    - assert (0 < inject_Z weight) by (rewrite <- (Zlt_Qlt 0); lia). unfold bounded. destruct cutoff; [|easy].
      intros reaches%required%Qle_bool_iff. nra.
  Qed.

  Lemma flaws_sound among nodes : meets_all among -> forall awaited, flaws p integers among cutoff nodes awaited = [] ->
    Exists (fun here => meets_all (inequalities here)) awaited -> bounded.
  Proof.
    intros rows_met. induction nodes as [|[split k|weight y on_path] nodes IH]; intros [|here awaited]; try easy; simpl.
    - destruct (forallb _ split) eqn:on_integers; [|easy]. intros rest [reached|]%Exists_cons; apply (IH _ rest); auto.
      destruct (whole_split _ k (split_whole _ on_integers)); [left|right; left];
        apply meets_descend; auto; split; now intros bound [= <-].
    - destruct (Z.leb_spec 0 weight) as [sign|]; [|easy]. destruct (_ && _); [|easy].
      intros [leaf rest]%app_eq_nil [reached|]%Exists_cons; [|eauto]. revert leaf. apply leaf_sound.
      + exact sign.
      + apply Forall_app. auto using meets_used.
      + now rewrite !app_length, !map_length.
  Qed.

  Lemma tree_sound tree : tree_flaws p integers cutoff tree = [] -> bounded.
  Proof.
    intros none. apply (flaws_sound _ _) with (2 := none); [|left]; intros k r; cbn [inequalities];
      rewrite get_load; intros listed%nth_error_In; [|easy].
    destruct point as [[rows_met _] _]. rewrite Forall_forall in rows_met. now apply rows_met.
  Qed.
End TreeSoundness.

Theorem tree_optimal_sound p integers x tree claimed : check_integer p integers (IntegerOptimal x tree claimed) = [] ->
  integer_optimal p integers x /\ forall v, claimed = Some v -> objective p x == v.
Proof.
  unfold check_integer. destruct (_ =? _)%nat; [|easy]. rewrite fast_values_eq. intros [wholeness H]%required_first.
  apply required_first in H as [primal%primal_feasibility_sound H]. apply required_first in H as [value H].
  pose proof (integrality_sound _ _ wholeness). split; [split; [easy|]|].
  - intros z point. pose proof (tree_sound _ _ _ z point _ H) as bound. simpl in bound. rewrite short_dot_eq in bound.
    unfold better, objective, sense, costs in *. destruct (maximize p); lra.
  - intros v ->. apply Qeq_bool_eq in value. now rewrite short_dot_eq in value.
Qed.

Corollary tree_optimum_sound p integers x tree v :
  check_integer p integers (IntegerOptimal x tree (Some v)) = [] -> has_integer_optimum p integers v.
Proof. intros [? ?]%tree_optimal_sound. exists x. auto. Qed.

Theorem tree_infeasible_sound p integers tree :
  check_integer p integers (IntegerInfeasible tree) = [] -> integer_infeasible p integers.
Proof. intros none x point. exact (tree_sound _ _ None x point _ none). Qed.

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
