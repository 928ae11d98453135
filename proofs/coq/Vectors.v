(** * Vectors as functions of an index *)

From Coq Require Import Bool Lia List Lqa QArith.
From NRDP Require Import Problem Checker.

(** Σ f j · g j over j < size *)
Fixpoint inner (size : nat) (f g : nat -> Q) : Q :=
  match size with S j => inner j f g + f j * g j | O => 0 end.

Definition unit_vector (k j : nat) : Q := if j =? k then 1 else 0.

(** [f], with its first values memoised. Otherwise each pivot would recompute all earlier ones. *)
Definition memo {T} (size : nat) (f : nat -> T) : nat -> T :=
  let table := tabulate size f in
  fun j => match nth_error table j with Some known => known | None => f j end.

Definition numbers (size : nat) (f : nat -> Q) : nat -> Q := memo size (fun j => Qred (f j)).

(** The index with the least key [among] those below [size]. A tie goes to the lowest. *)
Fixpoint least (size : nat) (key : nat -> Q) (among : nat -> bool) : option nat :=
  match size with
  | O => None
  | S j =>
      match least j key among with
      | Some best => if among j && less (key j) (key best) then Some j else Some best
      | None => if among j then Some j else None
      end
  end.

(** ** Comparisons *)

Lemma less_spec a b : BoolSpec (a < b) (b <= a) (less a b).
Proof.
  unfold less. destruct (Qle_bool b a) eqn:E; constructor; [|apply Qnot_le_lt]; rewrite <- Qle_bool_iff; congruence.
Qed.

Lemma less_true a b : less a b = true <-> a < b.
Proof. destruct (less_spec a b); split; intros; (easy || lra). Qed.

Lemma less_false a b : less a b = false <-> b <= a.
Proof. destruct (less_spec a b); split; intros; (easy || lra). Qed.

Lemma least_spec size key among :
  match least size key among with
  | Some v => (v < size)%nat /\ among v = true /\
      forall w, (w < size)%nat -> among w = true -> key v <= key w /\ ((w < v)%nat -> key v < key w)
  | None => forall w, (w < size)%nat -> among w = false
  end.
Proof.
  induction size as [|j IH]; simpl; [lia|].
  assert (cases : forall w, (w < S j -> w < j \/ w = j)%nat) by lia.
  destruct (least j key among) as [v|], (among j) eqn:last; simpl.
  - destruct IH as (? & ? & best), (less_spec (key j) (key v)); do 2 (split; [auto|]);
      intros w [old| ->]%cases member; try destruct (best w old member); split; auto; (lra || lia).
  - destruct IH as (? & ? & best). do 2 (split; [auto|]). intros w [old| ->]%cases; [auto|congruence].
  - do 2 (split; [auto|]). intros w [old%IH| ->]%cases ?; [congruence|]. split; [lra|lia].
  - intros w [old| ->]%cases; auto.
Qed.

(** ** Tables *)

Lemma tabulate_length {T} size (f : nat -> T) : length (tabulate size f) = size.
Proof. unfold tabulate. now rewrite map_length, seq_length. Qed.

Lemma nth_tabulate {T} size (f : nat -> T) j default : (j < size)%nat -> nth j (tabulate size f) default = f j.
Proof.
  intros ?. rewrite (nth_indep _ _ (f O)) by now rewrite tabulate_length.
  unfold tabulate. now rewrite map_nth, seq_nth.
Qed.

Lemma tabulate_nth (v : list Q) : v = tabulate (length v) (fun j => nth j v 0).
Proof. apply (nth_ext _ _ 0 0); intros; now rewrite ?tabulate_length, ?nth_tabulate. Qed.

Lemma tabulate_last {T} size (f : nat -> T) : tabulate (S size) f = tabulate size f ++ f size :: nil.
Proof. unfold tabulate. now rewrite seq_S, map_app. Qed.

Lemma map_tabulate {T U} (g : T -> U) size f : map g (tabulate size f) = tabulate size (fun j => g (f j)).
Proof. apply map_map. Qed.

Lemma memo_eq {T} size (f : nat -> T) j : memo size f j = f j.
Proof.
  unfold memo. destruct (nth_error _ j) as [known|] eqn:found; [|reflexivity].
  rewrite <- (nth_error_nth _ _ known found). apply nth_tabulate.
  rewrite <- (tabulate_length size f). apply nth_error_Some. congruence.
Qed.

Lemma numbers_eq size f j : numbers size f j == f j.
Proof. unfold numbers. rewrite memo_eq. apply Qred_correct. Qed.

(** ** Inner products *)

Lemma inner_eq size f g f' g' :
  (forall j, (j < size)%nat -> f j * g j == f' j * g' j) -> inner size f g == inner size f' g'.
Proof. induction size; simpl; intros H; [reflexivity|]. now rewrite IHsize, H by auto. Qed.

Lemma inner_comm size f g : inner size f g == inner size g f.
Proof. apply inner_eq. intros. ring. Qed.

Lemma inner_zero size f g : (forall j, (j < size)%nat -> f j * g j == 0) -> inner size f g == 0.
Proof. induction size; simpl; intros H; [reflexivity|]. now rewrite IHsize, H by auto. Qed.

Lemma inner_nonnegative size f g : (forall j, (j < size)%nat -> 0 <= f j * g j) -> 0 <= inner size f g.
Proof.
  induction size as [|j IH]; simpl; intros H; [lra|]. pose proof (H j (le_n _)).
  assert (0 <= inner j f g) by auto. lra.
Qed.

Lemma inner_linear a f b g size h x : (forall j, h j == a * f j + b * g j) ->
  inner size h x == a * inner size f x + b * inner size g x.
Proof. intros H. induction size; simpl; rewrite ?IHsize, ?H; ring. Qed.

Lemma inner_add size f x y : inner size f (fun j => x j + y j) == inner size f x + inner size f y.
Proof. induction size; simpl; rewrite ?IHsize; ring. Qed.

Lemma inner_opposite size f x : inner size (fun j => - f j) x == - inner size f x.
Proof. induction size; simpl; rewrite ?IHsize; ring. Qed.

Lemma inner_unit size f k : (k < size)%nat -> inner size f (unit_vector k) == f k.
Proof.
  induction size as [|j IH]; simpl; intros ?; [lia|]. unfold unit_vector at 2. destruct (Nat.eqb_spec j k) as [->|].
  - rewrite inner_zero; [ring|]. intros i ?. unfold unit_vector. destruct (Nat.eqb_spec i k); [lia|ring].
  - rewrite IH by lia. ring.
Qed.

Lemma inner_split n m f g :
  inner (n + m) f g == inner n f g + inner m (fun i => f (n + i)%nat) (fun i => g (n + i)%nat).
Proof. induction m; rewrite ?Nat.add_0_r, ?Nat.add_succ_r; simpl; rewrite ?IHm; ring. Qed.

Lemma inner_swap n m y (M : nat -> nat -> Q) x :
  inner n (fun j => inner m y (fun i => M i j)) x == inner m y (fun i => inner n (M i) x).
Proof.
  induction m as [|i IH]; simpl; [apply inner_zero; intros; ring|].
  rewrite <- IH, (inner_linear 1 (fun j => inner i y (fun k => M k j)) (y i) (M i)); intros; ring.
Qed.

(** ** The same sums over lists *)

Lemma dot_app u v : forall u' v', length u = length u' -> dot (u ++ v) (u' ++ v') == dot u u' + dot v v'.
Proof. induction u; intros [|b u'] v' [=]; simpl; rewrite ?IHu by assumption; ring. Qed.

Lemma dot_tabulate size f g : dot (tabulate size f) (tabulate size g) == inner size f g.
Proof.
  induction size; [reflexivity|]. rewrite !tabulate_last, dot_app, IHsize by now rewrite !tabulate_length.
  simpl. ring.
Qed.

Lemma activity_app terms more x : activity (terms ++ more) x == activity terms x + activity more x.
Proof. induction terms as [|[j a] rest IH]; simpl; rewrite ?IH; ring. Qed.

Lemma activity_dense size a x : activity (dense size a) (tabulate size x) == inner size a x.
Proof.
  transitivity (inner size a (fun j => nth j (tabulate size x) 0)).
  - generalize (tabulate size x). intros xs. unfold dense. induction size; [reflexivity|].
    rewrite tabulate_last, activity_app, IHsize. simpl. rewrite Nnat.Nat2N.id. ring.
  - apply inner_eq. intros. now rewrite nth_tabulate.
Qed.
