(* Finite weighted spaces, in which every claim can be decided by computing. Counterexamples live here. *)

From CCD Require Export Normalise.

Section Weighted.
  Context {T : Type} (points : list T) (weight : T -> N).

  Fixpoint mass (l : list T) : Z := match l with [] => 0 | w :: rest => Z.of_N (weight w) + mass rest end%Z.

  Hypothesis total : (0 < mass points)%Z.

  Lemma total_positive : 0 < IZR (mass points).
  Proof. now apply IZR_lt. Qed.

  #[local, refine] Instance weighted : space :=
    { outcome := T; P a := IZR (mass (filter a points)) / IZR (mass points) }.
  Proof.
    - intro a; apply quotient_not_negative; [apply total_positive | apply IZR_le].
      induction (filter a points); cbn; lia.
    - replace (filter _ points) with points by (clear; induction points; cbn; congruence).
      pose proof total_positive; field; lra.
    - intros a b; rewrite <- Rdiv_plus_distr, <- plus_IZR; do 2 f_equal; clear.
      induction points as [|w l IH]; cbn; [easy|]; destruct (a w), (b w); cbn; lia.
  Defined.

  Lemma P_weighted (a : event) : P a = IZR (mass (filter a points)) / IZR (mass points).
  Proof. reflexivity. Qed.

  Lemma P_computed (a : event) n d : (mass (filter a points), mass points) = (n, d) -> P a = IZR n / IZR d.
  Proof. now intros [= <- <-]. Qed.

  Lemma filter_inter (a b : event) l : filter b (filter a l) = filter (a ∩ b) l.
  Proof. unfold inter; induction l as [|w l IH]; cbn in *; [easy|]; destruct (a w); cbn; now rewrite <- IH. Qed.

  Lemma filter_always : points = filter always points.
  Proof.
    assert (H : forall l : list T, l = filter (fun _ => true) l) by (induction l; cbn; congruence); apply H.
  Qed.

  Lemma mass_is (c : event) n d : (0 < d)%Z ->
    (mass (filter c points) * d =? n * mass points)%Z = true <-> P c = IZR n / IZR d.
  Proof.
    intros D%IZR_lt; pose proof total_positive; rewrite Z.eqb_eq; rewrite P_weighted; split; intro E.
    - apply (f_equal IZR) in E; rewrite !mult_IZR in E; field_simplify_eq; lra.
    - apply eq_IZR; rewrite !mult_IZR; field_simplify_eq in E; lra.
  Qed.

  Lemma times_P (a : event) n d :
      (0 < d)%Z -> IZR (n * mass (filter a points)) / IZR (d * mass points) = IZR n / IZR d * P a.
  Proof. intros D%IZR_lt; pose proof total_positive; rewrite !mult_IZR; rewrite P_weighted; field; lra. Qed.

  (* `inside` is the intersection so far,
      and n / d the product so far. What does not depend on them is computed once. *)
  Fixpoint all_multiply (l : list event) : list T -> Z -> Z -> bool :=
    let whole := mass points in
    match l with
    | [] => fun inside n d => (mass inside * d =? n * whole)%Z
    | a :: rest =>
        let others := all_multiply rest in
        let own := mass (filter a points) in
        fun inside n d => others (filter a inside) (n * own)%Z (d * whole)%Z && others inside n d
    end.

  Lemma all_multiply_right l : forall (c : event) n d, (0 < d)%Z ->
    all_multiply l (filter c points) n d = true <->
    forall s, sublist s l -> P (c ∩ all s) = IZR n / IZR d * prod_of s P.
  Proof.
    induction l as [|a l IH]; intros c n d D; cbn [all_multiply].
    - rewrite mass_is, (each_sublist_spec []) by assumption; cbn [each_sublist prod_of].
      now rewrite all_nil, inter_always, Rmult_1_r.
    - rewrite andb_true_iff, filter_inter, !IH, times_P by nia.
      assert (E : forall s, c ∩ a ∩ all s = c ∩ all (a :: s)).
      { intro; extensionality w; symmetry; apply andb_assoc. }
      split.
      + intros [H ?] s; inversion 1; subst; auto; rewrite <- E, H by assumption; cbn [prod_of]; ring.
      + intro H; split; intros s ?; rewrite ?E, H by (now constructor); cbn [prod_of]; ring.
  Qed.

  Lemma independent_computed l : all_multiply l points 1 1 = true <-> independent l.
  Proof.
    rewrite filter_always at 1; rewrite all_multiply_right by easy; unfold independent, multiplies.
    split; intros H s I; specialize (H s I); change (always ∩ all s) with (all s) in *; lra.
  Qed.

  Hypothesis complete : forall w, In w points.

  Lemma empty_computed (a : event) : existsb a points = false <-> empty a.
  Proof.
    rewrite <- not_true_iff_false, existsb_exists; split; [intros H w; apply not_true_is_false; eauto|].
    intros H (w & _ & E); now rewrite H in E.
  Qed.

  Fixpoint all_combine (units : list (list event)) : list T -> Z -> Z -> bool :=
    let whole := mass points in
    match units with
    | [] => fun inside n d => (mass inside * d =? n * whole)%Z && existsb (fun _ => true) inside
    | states :: rest =>
        let others := all_combine rest in
        let weighed := map (fun a => (a, mass (filter a points))) states in
        fun inside n d => forallb (fun '(a, own) => others (filter a inside) (n * own)%Z (d * whole)%Z) weighed
    end.

  Lemma all_combine_right picked units : Forall2 (@In event) picked units -> forall (c : event) n d, (0 < d)%Z ->
    all_combine units (filter c points) n d = true ->
    P (c ∩ all picked) = IZR n / IZR d * prod_of picked P /\ ~ empty (c ∩ all picked).
  Proof.
    induction 1 as [|a states picked units I _ IH]; intros c n d D; cbn [all_combine prod_of].
    - rewrite andb_true_iff, mass_is, all_nil, inter_always, existsb_exists by assumption.
      intros (E & w & [_ C]%filter_In & _); split; [lra | intro N; now rewrite N in C].
    - rewrite forallb_forall; intro H; specialize (H _ (in_map _ _ _ I)); cbv beta iota in H; rewrite filter_inter in H.
      replace (c ∩ all (a :: picked)) with (c ∩ a ∩ all picked) by (extensionality w; symmetry; apply andb_assoc).
      apply IH in H as [-> ?]; [rewrite times_P by assumption; split; [ring | easy] | nia].
  Qed.

  Lemma components_computed units :
    forallb (fun states => forallb (exactly 1 states) points) units && all_combine units points 1 1 = true ->
    components units.
  Proof.
    rewrite andb_true_iff, forallb_forall; intros [one H]; split.
    - intros states I w; exact (proj1 (forallb_forall _ _) (one states I) w (complete w)).
    - intros picked F; rewrite filter_always in H at 1;
        destruct (all_combine_right _ _ F always 1%Z 1%Z eq_refl H) as [E N].
      change (always ∩ all picked) with (all picked) in *; split; [unfold multiplies; lra | exact N].
  Qed.
End Weighted.

(* A table with 2^k places. An outcome is the way to one of them. *)
Fixpoint place (k : nat) : Type := match k with O => unit | S j => bool * place j end.
Fixpoint table (A : Type) (k : nat) : Type := match k with O => A | S j => table A j * table A j end.

Fixpoint places (k : nat) : list (place k) :=
  match k with O => [tt] | S j => map (pair false) (places j) ++ map (pair true) (places j) end.

Lemma places_complete k w : In w (places k).
Proof. induction k; [destruct w; now left | destruct w as [[|] w]; cbn; auto using in_or_app, in_map]. Qed.

(* Not with `fst` and `snd`, whose types `vm_compute` would work out at each step. *)
Fixpoint look_up {A k} : table A k -> place k -> A :=
  match k with
  | O => fun t _ => t
  | S j => fun '(low, high) '(is_high, rest) => look_up (if is_high : bool then high else low) rest
  end.

(* Each row has a weight, and the numbers of the events that occur in it. *)
Definition row : Type := N * list nat.

Notation has_weight k rows := (0 < mass (fun w => fst (@look_up row k rows w)) (places k))%Z.
Definition tabulated {k} (rows : table row k) := weighted (places k) (fun w => fst (look_up rows w)).
Definition numbered {k} (rows : table row k) (index : nat) (w : place k) : bool :=
  existsb (Nat.eqb index) (snd (look_up rows w)).

Lemma not_implies (A B : Prop) : A -> ~ B -> ~ (A -> B).
Proof. tauto. Qed.

Lemma not_by (A B : Prop) : A <-> B -> ~ B -> ~ A.
Proof. tauto. Qed.

Ltac compute_it := vm_compute; reflexivity.

Lemma exp_of_nothing x : x = 0 -> exp x = 1.
Proof. intros ->; apply exp_0. Qed.

Ltac about_constants :=
  lazymatch goal with
  | |- ~ _ < _ => apply Rle_not_lt
  | |- ~ _ <= _ => apply Rlt_not_le
  | |- ~ _ > _ => apply Rle_not_gt
  | |- ~ _ >= _ => apply Rlt_not_ge
  | |- _ => idtac
  end;
  without_extremes;
  first [ lazymatch goal with |- context [exp _] => apart_by_intervals end
        | lra | by_algebra | apart_by_intervals
        | repeat match goal with |- context [exp ?x] => rewrite (exp_of_nothing x) by lra end;
          function_facts; without_quotients; nra ].

(* Proves a claim, or its negation, in the space Ω, a local name for `tabulated rows total`. *)
Ltac decide_in Ω :=
  lazymatch eval unfold Ω, tabulated in Ω with
  | weighted (places ?k) ?weight ?total =>
      let points := constr:(places k) in
      let complete := constr:(places_complete k) in
      let rec settle :=
        lazymatch goal with
        | |- True => exact I
        | |- _ /\ _ => split; settle
        | |- _ \/ _ => first [left; settle | right; settle]
        | |- _ <-> _ => split; settle
        | |- forall _, In _ _ -> _ =>
            unfold_lists; first [apply every_nil; exact I | apply every_cons; split; settle]
        | |- exists _, _ => unfold_lists; apply some_cons; settle
        | |- ?a -> ?b => first [intros _; settle | let H := fresh in intro H; exfalso; revert H; change (~ a); settle]
        | |- ~ False => exact (fun H => H)
        | |- ~ ~ ?a => cut a; [tauto | settle]
        | |- ~ (_ /\ _) => apply or_not_and; settle
        | |- ~ (_ \/ _) => apply and_not_or; settle
        | |- ~ (?a <-> ?b) => cut (a /\ ~ b \/ ~ a /\ b); [tauto | settle]
        | |- ~ (forall _, In _ _ -> _) => unfold_lists; apply (not_by _ _ (every_cons _ _ _)); settle
        | |- ~ (exists _, _) =>
            unfold_lists; first [apply (not_by _ _ (some_nil _)) | apply (not_by _ _ (some_cons _ _ _))]; settle
        | |- ~ (_ -> _) => apply not_implies; settle
        | |- _ <> [] => discriminate
        | |- _ = _ :> choice => reflexivity
        | |- _ <> _ :> choice => discriminate
        | |- _ =>
            repeat (unfold_lists;
                    lazymatch goal with
                    | |- ?t => innermost_condition t ltac:(fun c =>
                                 let C := fresh in first [assert (C : c) by settle | assert (C : ~ c) by settle];
                                 settle_condition c C; clear C)
                    end);
            unfold_lists;
            lazymatch goal with
            | |- empty ?a => apply (empty_computed points weight total complete a); compute_it
            | |- ~ empty ?a => apply (not_by _ _ (iff_sym (empty_computed points weight total complete a)));
                vm_compute; discriminate
            | |- subset _ _ => apply subset_empty; settle
            | |- ~ subset _ _ => apply (not_by _ _ (subset_empty _ _)); settle
            | |- same _ _ => apply same_empty; settle
            | |- ~ same _ _ => apply (not_by _ _ (same_empty _ _)); settle
            | |- disjoint _ => first [apply disjoint_nil; exact I | apply disjoint_cons; settle]
            | |- ~ disjoint _ => apply (not_by _ _ (disjoint_cons _ _)); settle
            | |- independent ?l => apply (independent_computed points weight total l); compute_it
            | |- ~ independent ?l =>
                apply (not_by _ _ (iff_sym (independent_computed points weight total l))); vm_compute; discriminate
            | |- components ?units => apply (components_computed points weight total complete units); compute_it
            | |- _ =>
                repeat lazymatch goal with
                       | |- context [P ?a] =>
                           lazymatch eval vm_compute in (mass weight (filter a points), mass weight points) with
                           | (?n, ?d) => replace (P a) with (IZR n / IZR d)
                                           by (symmetry; apply (P_computed points weight total a); compute_it)
                           end
                       end;
                about_constants
            end
        end in
      settle
  end.

(* The goal is False, and `claimed` is the statement's instance in Ω. *)
Ltac refute Ω claimed :=
  generalize claimed; cbv zeta; lazymatch goal with |- ?a -> False => change (~ a) end; decide_in Ω.
