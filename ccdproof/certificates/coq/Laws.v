(* The laws of sets, probabilities and folds that need no independence. *)

From Coq Require Export Lra Lia Classical FunctionalExtensionality.
From CCD Require Export Definitions.

(* An equation between events that holds outcome by outcome. *)
Ltac by_outcomes :=
  let w := fresh "w" in
  extensionality w; unfold inter, union, compl, always, never, all_of, any_of; cbn [forallb existsb];
  repeat match goal with
         | |- context [?a w] => is_var a; destruct (a w)
         | |- context [?f ?x w] => is_var f; destruct (f x w)
         | |- context [forallb ?f ?l] => destruct (forallb f l)
         | |- context [existsb ?f ?l] => destruct (existsb f l)
         end; reflexivity.

Lemma ite_true {T} (c : Prop) (x y : T) : c -> ite c x y = x.
Proof. unfold ite; destruct (ClassicalDedekindReals.sig_not_dec c); tauto. Qed.

Lemma ite_false {T} (c : Prop) (x y : T) : ~ c -> ite c x y = y.
Proof. unfold ite; destruct (ClassicalDedekindReals.sig_not_dec c); tauto. Qed.

Lemma nonempty_ind {T} (Q : list T -> Prop) :
  (forall x, Q [x]) -> (forall x l, l <> [] -> Q l -> Q (x :: l)) -> forall l, l <> [] -> Q l.
Proof.
  intros base step l; induction l as [|x [|y l] IH]; intro; [tauto | auto |].
  apply step; [|apply IH]; discriminate.
Qed.

Section Lists.
  Context {T U : Type}.
  Implicit Types (l : list T) (f g : T -> R).

  Lemma sublist_refl l : sublist l l.
  Proof. induction l; constructor; auto. Qed.

  Lemma sublist_none l : sublist [] l.
  Proof. induction l; constructor; auto. Qed.

  Lemma sublist_app s l s' l' : sublist s l -> sublist s' l' -> sublist (s ++ s') (l ++ l').
  Proof. induction 1; cbn; auto using @sublist_keep, @sublist_skip. Qed.

  Lemma sublist_after s l l' : sublist s l' -> sublist s (l ++ l').
  Proof. apply (sublist_app [] l), sublist_none. Qed.

  Lemma sublist_before s l l' : sublist s l -> sublist s (l ++ l').
  Proof. intro; rewrite <- (app_nil_r s); auto using sublist_app, sublist_none. Qed.

  Lemma sublist_trans s l l' : sublist s l -> sublist l l' -> sublist s l'.
  Proof.
    intros first second; revert s first.
    induction second; intros r first; [auto | inversion first; subst |]; constructor; auto.
  Qed.

  Lemma sublist_incl s l : sublist s l -> incl s l.
  Proof. induction 1; auto with datatypes. Qed.

  Lemma sublist_split l l' s :
    sublist s (l ++ l') -> exists a b, s = a ++ b /\ sublist a l /\ sublist b l'.
  Proof.
    revert s; induction l as [|x l IH]; intros s H; [exists [], s; repeat constructor; auto|].
    inversion H as [|? r ? H'|? ? ? H']; subst; destruct (IH _ H') as (a & b & -> & ? & ?).
    - exists (x :: a), b; auto using @sublist_keep.
    - exists a, b; auto using @sublist_skip.
  Qed.

  Lemma every_nil (Q : T -> Prop) : (forall x, In x [] -> Q x) <-> True.
  Proof. cbn; tauto. Qed.

  Lemma every_cons (Q : T -> Prop) y l : (forall x, In x (y :: l) -> Q x) <-> Q y /\ forall x, In x l -> Q x.
  Proof. cbn; intuition (subst; auto). Qed.

  Lemma some_nil (Q : T -> Prop) : (exists x, In x [] /\ Q x) <-> False.
  Proof. cbn; firstorder. Qed.

  Lemma some_cons (Q : T -> Prop) y l : (exists x, In x (y :: l) /\ Q x) <-> Q y \/ exists x, In x l /\ Q x.
  Proof. cbn; firstorder (subst; auto). Qed.

  Lemma len_nil : len (@nil T) = 0.
  Proof. reflexivity. Qed.

  Lemma len_cons x l : len (x :: l) = 1 + len l.
  Proof. unfold len; cbn [length]; rewrite S_INR; lra. Qed.

  Lemma len_positive l : l <> [] -> 1 <= len l.
  Proof. destruct l; [tauto|]; rewrite len_cons; unfold len; pose (pos_INR (length l)); lra. Qed.

  Lemma sum_ext l f g : (forall x, In x l -> f x = g x) -> sum_of l f = sum_of l g.
  Proof. induction l; cbn; intros; f_equal; auto. Qed.

  Lemma prod_ext l f g : (forall x, In x l -> f x = g x) -> prod_of l f = prod_of l g.
  Proof. induction l; cbn; intros; f_equal; auto. Qed.

  Lemma sum_app l l' f : sum_of (l ++ l') f = sum_of l f + sum_of l' f.
  Proof. induction l; cbn; lra. Qed.

  Lemma prod_app l l' f : prod_of (l ++ l') f = prod_of l f * prod_of l' f.
  Proof. induction l as [|x l IH]; cbn; [|rewrite IH]; ring. Qed.

  Lemma prod_constant l f c : (forall x, In x l -> f x = c) -> prod_of l f = c ^ length l.
  Proof. induction l; cbn; intros; f_equal; auto. Qed.

  Lemma prod_ones l f : (forall x, In x l -> f x = 1) -> prod_of l f = 1.
  Proof. intro; rewrite (prod_constant l f 1); auto using pow1. Qed.

  Lemma prod_zeros l f : l <> [] -> (forall x, In x l -> f x = 0) -> prod_of l f = 0.
  Proof. destruct l; [tauto|]; cbn; intros _ ->; auto; ring. Qed.

  Lemma sum_not_negative l f : (forall x, In x l -> 0 <= f x) -> 0 <= sum_of l f.
  Proof. induction l; cbn; intro; [lra | apply Rplus_le_le_0_compat; auto]. Qed.

  Lemma prod_not_negative l f : (forall x, In x l -> 0 <= f x) -> 0 <= prod_of l f.
  Proof. induction l; cbn; intro; [lra | apply Rmult_le_pos; auto]. Qed.

  Lemma prod_positive l f : (forall x, In x l -> 0 < f x) -> 0 < prod_of l f.
  Proof. induction l; cbn; intro; [lra | apply Rmult_lt_0_compat; auto]. Qed.

  Lemma prod_within_unit l f : (forall x, In x l -> 0 <= f x <= 1) -> 0 <= prod_of l f <= 1.
  Proof. induction l as [|x l IH]; [cbn; lra|]; rewrite every_cons; intros [? H%IH]; cbn; nra. Qed.
End Lists.

Lemma sum_map {T U} (h : U -> T) l f : sum_of (map h l) f = sum_of l (fun x => f (h x)).
Proof. induction l; cbn; congruence. Qed.

Lemma prod_map {T U} (h : U -> T) l f : prod_of (map h l) f = prod_of l (fun x => f (h x)).
Proof. induction l; cbn; congruence. Qed.

Lemma sum_flat_map {T U} (h : U -> list T) l f : sum_of (flat_map h l) f = sum_of l (fun x => sum_of (h x) f).
Proof. induction l; cbn; rewrite ?sum_app; congruence. Qed.

Lemma prod_flat_map {T U} (h : U -> list T) l f : prod_of (flat_map h l) f = prod_of l (fun x => prod_of (h x) f).
Proof. induction l; cbn; rewrite ?prod_app; congruence. Qed.

Lemma len_map {T U} (h : U -> T) l : len (map h l) = len l.
Proof. unfold len; now rewrite map_length. Qed.

Lemma minimum_one x : minimum [x] = x.
Proof. reflexivity. Qed.

Lemma minimum_cons x l : l <> [] -> minimum (x :: l) = Rmin x (minimum l).
Proof.
  destruct l as [|y l]; [tauto|]; intros _; unfold minimum; cbn.
  induction l as [|z l IH]; cbn; [apply Rmin_comm|].
  now rewrite Rmin_assoc, (Rmin_comm y), <- Rmin_assoc, IH, Rmin_assoc, (Rmin_comm z), <- Rmin_assoc.
Qed.

Lemma maximum_one x : maximum [x] = x.
Proof. reflexivity. Qed.

Lemma maximum_cons x l : l <> [] -> maximum (x :: l) = Rmax x (maximum l).
Proof.
  destruct l as [|y l]; [tauto|]; intros _; unfold maximum; cbn.
  induction l as [|z l IH]; cbn; [apply Rmax_comm|].
  now rewrite Rmax_assoc, (Rmax_comm y), <- Rmax_assoc, IH, Rmax_assoc, (Rmax_comm z), <- Rmax_assoc.
Qed.

Lemma pow_length {T} (l : list T) c : c ^ length l = prod_of l (fun _ => c).
Proof. symmetry; now apply prod_constant. Qed.

Lemma map_nonempty {T U} (h : U -> T) l : l <> [] -> map h l <> [].
Proof. now destruct l. Qed.

Section Events.
  Context {Ω : space}.
  Implicit Types a b c : event.

  Lemma P_always : P always = 1.
  Proof. exact P_of_everything. Qed.

  Lemma P_split a b : P a = P (a ∩ b) + P (a ∩ compl b).
  Proof. apply P_additive. Qed.

  Lemma P_compl a : P (compl a) = 1 - P a.
  Proof. pose proof (P_split always a) as H; rewrite P_always in H; change (1 = P a + P (compl a)) in H; lra. Qed.

  Lemma P_never : P never = 0.
  Proof. change (P (compl always) = 0); rewrite P_compl, P_always; lra. Qed.

  Lemma P_within_unit a : 0 <= P a <= 1.
  Proof. pose proof (P_not_negative (compl a)) as H; rewrite P_compl in H; split; [apply P_not_negative | lra]. Qed.

  Lemma inter_comm a b : a ∩ b = b ∩ a.
  Proof. by_outcomes. Qed.

  Lemma inter_always a : a ∩ always = a.
  Proof. by_outcomes. Qed.

  Lemma P_union a b : P (a ∪ b) = P a + P b - P (a ∩ b).
  Proof.
    rewrite (P_split (a ∪ b) a), (P_split b a), (inter_comm b a).
    replace ((a ∪ b) ∩ a) with a by by_outcomes.
    replace ((a ∪ b) ∩ compl a) with (b ∩ compl a) by by_outcomes; lra.
  Qed.

  Lemma P_box x a : P (box x a) = if is x yes then 1 - P a else if is x no then P a else 1.
  Proof. destruct x; cbn; auto using P_compl, P_always. Qed.

  Lemma P_empty a : empty a -> P a = 0.
  Proof. intro H; rewrite <- P_never; f_equal; extensionality w; apply H. Qed.

  (* Every claim about sets says that some event is empty. *)
  Lemma subset_empty a b : subset a b <-> empty (a ∩ compl b).
  Proof. unfold subset, empty, inter, compl; split; intros H w; specialize (H w); destruct (a w), (b w); intuition. Qed.

  Lemma same_empty a b : same a b <-> empty (a ∩ compl b ∪ b ∩ compl a).
  Proof. unfold same, empty, union, inter, compl; split; intros H w; specialize (H w); destruct (a w), (b w); auto. Qed.

  Lemma same_eq a b : same a b -> a = b.
  Proof. apply functional_extensionality. Qed.

  Lemma disjoint_nil : disjoint [] <-> True.
  Proof. split; constructor. Qed.

  Lemma disjoint_cons a l : disjoint (a :: l) <-> empty (a ∩ any l) /\ disjoint l.
  Proof.
    assert (E : Forall (fun b => empty (a ∩ b)) l <-> empty (a ∩ any l)).
    { unfold empty, inter, any_of; induction l as [|b l IH]; cbn.
      - split; [intros; apply andb_false_r | constructor].
      - rewrite Forall_cons_iff, IH.
        split; [intros [H H'] w; specialize (H w); specialize (H' w) | intro H; split; intro w; specialize (H w)];
          destruct (a w), (b w); cbn in *; congruence. }
    rewrite <- E; split; [inversion 1; auto | intros []; now constructor].
  Qed.

  Lemma atleast_0 l : atleast 0 l = always.
  Proof. reflexivity. Qed.

  Lemma atleast_nil k : atleast (S k) [] = never.
  Proof. reflexivity. Qed.

  Lemma atleast_cons k a l : atleast (S k) (a :: l) = a ∩ atleast k l ∪ atleast (S k) l.
  Proof.
    extensionality w; unfold atleast, union, inter; cbn [count]; destruct (a w); [|reflexivity].
    apply eq_true_iff_eq; rewrite orb_true_iff, andb_true_l, !Nat.leb_le; lia.
  Qed.

  Lemma atleast_1 l : atleast 1 l = any l.
  Proof. induction l as [|a l IH]; [reflexivity|]; rewrite atleast_cons, IH, atleast_0; by_outcomes. Qed.

  Lemma exactly_atleast k l : exactly k l = atleast k l ∩ compl (atleast (S k) l).
  Proof.
    extensionality w; unfold exactly, atleast, inter, compl.
    apply eq_true_iff_eq; rewrite andb_true_iff, negb_true_iff, Nat.eqb_eq, Nat.leb_le, Nat.leb_gt; lia.
  Qed.

  (* A vote on a written-out list, as gates. *)
  Fixpoint vote (k : nat) (l : list event) {struct l} : event :=
    match k, l with
    | O, _ => always
    | S _, [] => never
    | S k', a :: rest => a ∩ vote k' rest ∪ vote k rest
    end.

  Lemma atleast_vote k l : atleast k l = vote k l.
  Proof. revert k; induction l as [|a l IH]; intros [|k]; try reflexivity; now rewrite atleast_cons, !IH. Qed.

  Lemma atleast_real_cons k a l : atleast_real k (a :: l) = a ∩ atleast_real (k - 1) l ∪ compl a ∩ atleast_real k l.
  Proof.
    extensionality w; unfold atleast_real, union, inter, compl; cbn [count]; destruct (a w); [|reflexivity].
    rewrite plus_INR, orb_false_r; cbn [INR andb].
    destruct (Rle_dec (k - 1) (INR (count l w))); [rewrite !ite_true | rewrite !ite_false]; auto; lra.
  Qed.

  Lemma exactly_real_cons k a l : exactly_real k (a :: l) = a ∩ exactly_real (k - 1) l ∪ compl a ∩ exactly_real k l.
  Proof.
    extensionality w; unfold exactly_real, union, inter, compl; cbn [count]; destruct (a w); [|reflexivity].
    rewrite plus_INR, orb_false_r; cbn [INR andb].
    destruct (Req_dec (k - 1) (INR (count l w))); [rewrite !ite_true | rewrite !ite_false]; auto; lra.
  Qed.

  Lemma atleast_real_nil k : atleast_real k [] = ite (k <= 0) always never.
  Proof. unfold atleast_real, ite; cbn; now destruct ClassicalDedekindReals.sig_not_dec. Qed.

  Lemma exactly_real_nil k : exactly_real k [] = ite (k = 0) always never.
  Proof. unfold exactly_real, ite; cbn; now destruct ClassicalDedekindReals.sig_not_dec. Qed.

  Section Folds.
    Context {T : Type}.
    Implicit Types (l : list T) (f g : T -> event).

    Lemma all_nil f : all_of [] f = always.
    Proof. reflexivity. Qed.

    Lemma all_one x f : all_of [x] f = f x.
    Proof. extensionality w; apply andb_true_r. Qed.

    Lemma all_cons x l f : all_of (x :: l) f = f x ∩ all_of l f.
    Proof. reflexivity. Qed.

    Lemma any_cons x l f : any_of (x :: l) f = f x ∪ any_of l f.
    Proof. reflexivity. Qed.

    Lemma all_app l l' f : all_of (l ++ l') f = all_of l f ∩ all_of l' f.
    Proof. extensionality w; apply forallb_app. Qed.

    Lemma all_ext l f g : (forall x, In x l -> f x = g x) -> all_of l f = all_of l g.
    Proof. induction l; [reflexivity|]; rewrite !all_cons; cbn [In]; intros; f_equal; auto. Qed.

    Lemma any_all l f : any_of l f = compl (all_of l (fun x => compl (f x))).
    Proof. induction l as [|x l IH]; [reflexivity|]; rewrite any_cons, all_cons, IH; by_outcomes. Qed.

    Lemma all_fused l f g : all_of l f ∩ all_of l g = all_of l (fun x => f x ∩ g x).
    Proof. induction l as [|x l IH]; [reflexivity|]; rewrite !all_cons, <- IH; by_outcomes. Qed.
  End Folds.

  Lemma all_map {T U} (h : U -> T) l f : all_of (map h l) f = all_of l (fun x => f (h x)).
  Proof. induction l; [reflexivity|]; cbn [map]; rewrite !all_cons; congruence. Qed.

  Lemma all_flat_map {T U} (h : U -> list T) l f : all_of (flat_map h l) f = all_of l (fun x => all_of (h x) f).
  Proof. induction l; [reflexivity|]; cbn [flat_map]; rewrite all_app, all_cons; congruence. Qed.
End Events.
