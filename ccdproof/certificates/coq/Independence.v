(* From the textbook definition of independence to the form that proofs use: events that are
   made of different independent events are independent. *)

From CCD Require Export Laws.

Section Independence.
  Context {Ω : space}.
  Implicit Types (a b c : event) (l s : list event) (blocks : list (list event)).

  (* Whether a occurs is settled by which events of l do. *)
  Definition agree l w v := forall e : event, In e l -> e w = e v.
  Definition made_of l a := forall w v, agree l w v -> a w = a v.

  Lemma made_of_in l a : In a l -> made_of l a.
  Proof. firstorder. Qed.

  Lemma made_of_always l : made_of l always.
  Proof. easy. Qed.

  Lemma made_of_never l : made_of l never.
  Proof. easy. Qed.

  Lemma made_of_compl l a : made_of l a -> made_of l (compl a).
  Proof. intros H w v E; unfold compl; now rewrite (H w v). Qed.

  Lemma made_of_inter l a b : made_of l a -> made_of l b -> made_of l (a ∩ b).
  Proof. intros H H' w v E; unfold inter; now rewrite (H w v), (H' w v). Qed.

  Lemma made_of_union l a b : made_of l a -> made_of l b -> made_of l (a ∪ b).
  Proof. intros H H' w v E; unfold union; now rewrite (H w v), (H' w v). Qed.

  Lemma made_of_box l x a : made_of l a -> made_of l (box x a).
  Proof. destruct x; cbn; auto using made_of_compl, made_of_always. Qed.

  Lemma made_of_all {T} l (r : list T) f : (forall x, In x r -> made_of l (f x)) -> made_of l (all_of r f).
  Proof. induction r; [easy|]; rewrite all_cons; cbn [In]; auto using made_of_inter. Qed.

  Lemma made_of_any {T} l (r : list T) f : (forall x, In x r -> made_of l (f x)) -> made_of l (any_of r f).
  Proof. induction r; [easy|]; rewrite any_cons; cbn [In]; auto using made_of_union. Qed.

  Lemma made_of_atleast l k r : (forall a, In a r -> made_of l a) -> made_of l (atleast k r).
  Proof.
    revert k; induction r; intros [|k] H; try easy; rewrite atleast_cons; cbn [In] in H.
    auto 7 using made_of_union, made_of_inter.
  Qed.

  Lemma made_of_trans l l' a : (forall e, In e l' -> made_of l e) -> made_of l' a -> made_of l a.
  Proof. intros H H' w v E; apply H'; intros e I; now apply H. Qed.

  Lemma made_of_incl l l' a : incl l' l -> made_of l' a -> made_of l a.
  Proof. intro; apply made_of_trans; auto using made_of_in. Qed.

  Lemma made_of_sublist l s : sublist s l -> made_of l (all s).
  Proof. intros H%sublist_incl; auto using made_of_all, made_of_in. Qed.

  Definition pair_multiplies a b := P (a ∩ b) = P a * P b.

  (* What holds of all intersections from l holds of all that is made of l. The induction
     needs this within any part d of the space. *)
  Lemma intersections_suffice_within c a l : forall d : event,
    (forall s, sublist s l -> pair_multiplies (d ∩ all s) c) ->
    (forall w v, d w = true -> d v = true -> agree l w v -> a w = a v) ->
    pair_multiplies (d ∩ a) c.
  Proof.
    unfold pair_multiplies; induction l as [|e l IH]; intros d H settled.
    - destruct (classic (exists w, d w = true /\ a w = true)) as [(v & Dv & Av) | nowhere].
      + replace (d ∩ a) with (d ∩ all []); [apply H; constructor|].
        extensionality w; unfold inter; destruct (d w) eqn:Dw; [|easy]; now rewrite (settled w v).
      + rewrite !(P_empty (d ∩ a ∩ c)), (P_empty (d ∩ a)); [lra | |];
          intro w; unfold inter; destruct (d w) eqn:?, (a w) eqn:?; try easy; exfalso; eauto.
    - assert (with_e : forall s, sublist s l -> P (d ∩ e ∩ all s ∩ c) = P (d ∩ e ∩ all s) * P c).
      { intros s Hs; replace (d ∩ e ∩ all s) with (d ∩ all (e :: s)) by by_outcomes; auto using @sublist_keep. }
      assert (without_e : forall s, sublist s l -> P (d ∩ compl e ∩ all s ∩ c) = P (d ∩ compl e ∩ all s) * P c).
      { intros s Hs; specialize (with_e s Hs); specialize (H s (sublist_skip e _ _ Hs)).
        rewrite (P_split (d ∩ all s ∩ c) e), (P_split (d ∩ all s) e) in H.
        replace (d ∩ all s ∩ c ∩ e) with (d ∩ e ∩ all s ∩ c) in H by by_outcomes.
        replace (d ∩ all s ∩ c ∩ compl e) with (d ∩ compl e ∩ all s ∩ c) in H by by_outcomes.
        replace (d ∩ all s ∩ e) with (d ∩ e ∩ all s) in H by by_outcomes.
        replace (d ∩ all s ∩ compl e) with (d ∩ compl e ∩ all s) in H by by_outcomes; lra. }
      rewrite (P_split (d ∩ a ∩ c) e), (P_split (d ∩ a) e).
      replace (d ∩ a ∩ c ∩ e) with (d ∩ e ∩ a ∩ c) by by_outcomes.
      replace (d ∩ a ∩ c ∩ compl e) with (d ∩ compl e ∩ a ∩ c) by by_outcomes.
      replace (d ∩ a ∩ e) with (d ∩ e ∩ a) by by_outcomes.
      replace (d ∩ a ∩ compl e) with (d ∩ compl e ∩ a) by by_outcomes.
      rewrite (IH _ with_e), (IH _ without_e); [ring | |]; unfold inter, compl;
        intros w v [? Ew]%andb_prop [? Ev]%andb_prop E; apply settled; auto;
        intros x [<- | ?]; auto; destruct (e w), (e v); auto.
  Qed.

  Lemma intersections_suffice l c :
    (forall s, sublist s l -> pair_multiplies (all s) c) -> forall a, made_of l a -> pair_multiplies a c.
  Proof. intros H a M; apply (intersections_suffice_within c a l always); auto. Qed.

  Definition apart l l' := forall a b, made_of l a -> made_of l' b -> P (a ∩ b) = P a * P b.

  Lemma apart_sym l l' : apart l l' -> apart l' l.
  Proof. intros H a b ? ?; rewrite inter_comm, H; auto; ring. Qed.

  Lemma apart_incl l l' s s' : incl s l -> incl s' l' -> apart l l' -> apart s s'.
  Proof. intros ? ? H a b ? ?; apply H; eapply made_of_incl; eauto. Qed.

  Lemma apart_by_intersections l l' :
    (forall s s', sublist s l -> sublist s' l' -> pair_multiplies (all s) (all s')) -> apart l l'.
  Proof.
    intros H a b Ma Mb; apply (intersections_suffice l); auto; intros s Hs.
    unfold pair_multiplies; rewrite inter_comm, Rmult_comm; apply (intersections_suffice l'); auto; intros s' Hs'.
    unfold pair_multiplies; rewrite inter_comm, Rmult_comm; now apply H.
  Qed.

  Lemma apart_app l l' r : apart l (l' ++ r) -> apart l' r -> apart (l ++ l') r.
  Proof.
    intros first second a c Ma Mc; apply (intersections_suffice (l ++ l')); auto.
    intros s (x & y & -> & Hx%made_of_sublist & Hy%made_of_sublist)%sublist_split.
    assert (made_of (l' ++ r) (all y)) by (apply (made_of_incl _ l'); auto with datatypes).
    assert (made_of (l' ++ r) c) by (apply (made_of_incl _ r); auto with datatypes).
    unfold pair_multiplies; rewrite all_app.
    replace (all x ∩ all y ∩ c) with (all x ∩ (all y ∩ c)) by by_outcomes.
    rewrite (first (all x)), (first (all x)), second; auto using made_of_inter; ring.
  Qed.

  Lemma independent_sublist s l : independent l -> sublist s l -> independent s.
  Proof. intros H ? r ?; eapply H, sublist_trans; eauto. Qed.

  Lemma independent_apart l l' : independent (l ++ l') -> apart l l'.
  Proof.
    intro H; apply apart_by_intersections; intros s s' ? ?; unfold pair_multiplies.
    rewrite <- all_app, !H, prod_app; auto using @sublist_app, @sublist_before, @sublist_after.
  Qed.

  (* Blocks of events, each of which is independent of all the others together. *)
  Fixpoint separate blocks : Prop :=
    match blocks with [] => True | block :: rest => apart block (concat rest) /\ separate rest end.

  Lemma independent_separate blocks : independent (concat blocks) -> separate blocks.
  Proof.
    induction blocks; cbn; [easy|]; intro H; split; [now apply independent_apart|].
    eauto using independent_sublist, @sublist_after, @sublist_refl.
  Qed.

  Lemma independent_block blocks l : independent (concat blocks) -> In l blocks -> independent l.
  Proof.
    intros H (before & after & ->)%in_split; rewrite concat_app in H; cbn in H.
    eauto using independent_sublist, @sublist_after, @sublist_before, @sublist_refl.
  Qed.

  Lemma independent_singly l : independent l -> separate (map (fun a => [a]) l).
  Proof.
    intro H; apply independent_separate; replace (concat _) with l; auto.
    clear H; induction l; cbn; congruence.
  Qed.

  Fixpoint marked (mask : list bool) blocks : list (list event) :=
    match mask, blocks with
    | true :: mask', block :: rest => block :: marked mask' rest
    | false :: mask', _ :: rest => marked mask' rest
    | _, _ => []
    end.

  Lemma marked_incl mask blocks : incl (concat (marked mask blocks)) (concat blocks).
  Proof.
    revert blocks; induction mask as [|[|] mask IH]; intros [|block rest]; cbn; auto with datatypes; easy.
  Qed.

  Lemma separate_marked mask blocks : separate blocks -> separate (marked mask blocks).
  Proof.
    revert blocks; induction mask as [|[|] mask IH]; intros [|block rest]; cbn; try easy; intros [H ?]; auto.
    split; auto; revert H; apply apart_incl; auto using marked_incl with datatypes.
  Qed.

  Lemma apart_nothing l : apart [] l.
  Proof.
    apply apart_by_intersections; intros s s' H _; inversion H; unfold pair_multiplies.
    rewrite all_nil, P_always; symmetry; apply Rmult_1_l.
  Qed.

  Lemma separate_apart mask blocks :
    separate blocks -> apart (concat (marked mask blocks)) (concat (marked (map negb mask) blocks)).
  Proof.
    revert blocks; induction mask as [|[|] mask IH]; intros [|block rest]; cbn; auto using apart_nothing; intros [H ?].
    - apply apart_app; auto; revert H; apply apart_incl; auto using marked_incl with datatypes.
    - apply apart_sym, apart_app; auto using apart_sym.
      revert H; apply apart_incl; auto using marked_incl with datatypes.
  Qed.

  (* Blocks that are made of different blocks. Each mask picks among those that are left. *)
  Lemma separate_regrouped mask blocks group groups :
    separate blocks ->
    Forall (made_of (concat (marked mask blocks))) group ->
    Forall (made_of (concat (marked (map negb mask) blocks))) (concat groups) ->
    separate groups -> separate (group :: groups).
  Proof.
    rewrite !Forall_forall; intros H ? ? ?; split; auto; intros a b ? ?.
    apply (separate_apart mask blocks H); eapply made_of_trans; eauto.
  Qed.

  Lemma separate_one l : separate [l].
  Proof. split; [apply apart_sym, apart_nothing | exact I]. Qed.

  (* One block, narrowed to an element or an inner list. *)
  Lemma separate_narrowed blocks blocks' : separate blocks -> Forall2 (@incl event) blocks' blocks -> separate blocks'.
  Proof.
    intros H F; induction F as [|l l' rest rest' ? F IH]; [easy|]; destruct H as [H ?]; split; auto.
    revert H; apply apart_incl; auto; clear -F; induction F; cbn; auto with datatypes.
  Qed.

  Lemma P_inter_apart mask blocks a b :
    separate blocks ->
    made_of (concat (marked mask blocks)) a -> made_of (concat (marked (map negb mask) blocks)) b ->
    P (a ∩ b) = P a * P b.
  Proof. intro H; now apply separate_apart. Qed.

  Lemma P_union_apart a b : P (a ∩ b) = P a * P b -> P (a ∪ b) = 1 - (1 - P a) * (1 - P b).
  Proof. rewrite P_union; intros ->; ring. Qed.

  (* The product rule, for any list each of whose elements has a block of its own. *)
  Lemma P_all_apart {T} (block : T -> list event) (r : list T) f :
    separate (map block r) -> (forall x, made_of (block x) (f x)) -> P (all_of r f) = prod_of r (fun x => P (f x)).
  Proof.
    intros H M; induction r as [|x r IH]; [apply P_always|]; destruct H as [H ?].
    rewrite all_cons, H, IH; auto; apply made_of_all; intros y ?; apply (made_of_incl _ (block y)); auto.
    intros e ?; apply in_concat; eauto using in_map.
  Qed.

  Lemma P_all_events l f :
    independent l -> (forall a, made_of [a] (f a)) -> P (all_of l f) = prod_of l (fun a => P (f a)).
  Proof. intros H%independent_singly; now apply P_all_apart. Qed.

  Lemma P_all_lists blocks f :
    independent (concat blocks) -> (forall l, made_of l (f l)) -> P (all_of blocks f) = prod_of blocks (fun l =>
        P (f l)).
  Proof. intros H%independent_separate; apply (P_all_apart (fun l => l)); now rewrite map_id. Qed.

  (* Shannon's rule, for an event m that stands anywhere in f m, even inside a fold. *)
  Lemma P_conditioned (f : event -> event) m :
    (forall a w, f a w = f (fun _ => a w) w) ->
    P (m ∩ f always) = P m * P (f always) -> P (m ∩ f never) = P m * P (f never) ->
    P (f m) = P m * P (f always) + (1 - P m) * P (f never).
  Proof.
    intros pointwise occurs fails; rewrite (P_split (f m) m).
    replace (f m ∩ m) with (m ∩ f always); [replace (f m ∩ compl m) with (f never ∩ compl m)|].
    - pose proof (P_split (f never) m) as H; rewrite (inter_comm _ m) in H; lra.
    - extensionality w; unfold inter, compl; rewrite (pointwise m); destruct (m w); now rewrite ?andb_false_r.
    - extensionality w; unfold inter; rewrite (pointwise m); destruct (m w); now rewrite ?andb_false_r, ?andb_true_r.
  Qed.

  (* Independence of a written-out list, as equations. *)
  Fixpoint each_sublist (Q : list event -> Prop) l : Prop :=
    match l with
    | [] => Q []
    | a :: rest => each_sublist (fun s => Q (a :: s)) rest /\ each_sublist Q rest
    end.

  Lemma each_sublist_spec l : forall Q : list event -> Prop, (forall s, sublist s l -> Q s) <-> each_sublist Q l.
  Proof.
    induction l as [|a l IH]; intro Q; cbn; [|rewrite <- !IH].
    - split; [auto using @sublist_nil | now inversion 2].
    - split; [auto using @sublist_keep, @sublist_skip | intros [] s; inversion 1; auto].
  Qed.

  Lemma independent_equations l : independent l <-> each_sublist multiplies l.
  Proof. apply each_sublist_spec. Qed.

  Lemma independent_mapped {T} (block : T -> list event) (r : list T) f :
    separate (map block r) -> (forall x, made_of (block x) (f x)) -> independent (map f r).
  Proof.
    intros H M; induction r as [|x r IH]; intros s Hs; inversion Hs; subst; [apply P_always | | now apply IH;
        [apply H|]].
    destruct H as [H ?]; unfold multiplies; cbn [prod_of]; rewrite all_cons, H, IH; auto.
    eapply made_of_trans, made_of_sublist; eauto; intros e (y & <- & ?)%in_map_iff.
    apply (made_of_incl _ (block y)); auto; intros e ?; apply in_concat; eauto using in_map.
  Qed.

  (* Components. A sum over the states of one gives the probability of any event. *)
  Lemma P_by_states l : forall c, (forall w, c w = true -> count l w = 1%nat) -> P c = sum_of l (fun state : event =>
      P (state ∩ c)).
  Proof.
    induction l as [|state l IH]; intros c H; cbn [sum_of].
    - apply P_empty; intro w; specialize (H w); destruct (c w); auto; now discriminate H.
    - rewrite (P_split c state), (inter_comm c state), (IH (c ∩ compl state)); [f_equal|].
      + apply sum_ext; intros t I; f_equal; extensionality w; unfold inter, compl; specialize (H w); cbn in H.
        destruct (t w) eqn:Tw, (c w), (state w); auto; exfalso; specialize (H eq_refl); clear IH.
        induction l as [|u l IH]; [easy|]; cbn in H; destruct I as [-> | I]; [rewrite Tw in H; lia|].
        destruct (u w); [lia | auto].
      + intros w [Cw Sw]%andb_prop; specialize (H w Cw); unfold compl in Sw; cbn in H; now destruct (state w).
  Qed.

  Definition one_of l := forall w, count l w = 1%nat.

  Lemma state_settles l (state : event) w v : one_of l -> In state l -> state w = true -> state v = true -> agree l w v.
  Proof.
    assert (zero : forall r u e, count r u = 0%nat -> In e r -> e u = false).
    { induction r as [|x r IH]; [easy|]; cbn; intros u e H [-> | ?]; [now destruct (e u) | apply IH; auto; lia]. }
    intros H; generalize (H w) (H v); clear H; induction l as [|x l IH]; [easy|]; cbn.
    intros Hw Hv [-> | I] Sw Sv.
    - rewrite Sw in Hw; rewrite Sv in Hv; intros e [<- | J]; [congruence|].
      rewrite (zero l w e), (zero l v e); auto; lia.
    - destruct (x w) eqn:Xw; [rewrite (zero l w state) in Sw; auto; (easy || lia)|].
      destruct (x v) eqn:Xv; [rewrite (zero l v state) in Sv; auto; (easy || lia)|].
      intros e [<- | J]; [congruence | now apply IH].
  Qed.

  (* If each combination of states, within d, multiplies with c, so does all that is made of them. *)
  Lemma combinations_suffice c a blocks : (forall l, In l blocks -> one_of l) -> forall d : event,
    (forall picked, Forall2 (@In event) picked blocks -> pair_multiplies (d ∩ all picked) c) ->
    (forall w v, d w = true -> d v = true -> agree (concat blocks) w v -> a w = a v) ->
    pair_multiplies (d ∩ a) c.
  Proof.
    induction blocks as [|l rest IH]; intros states d H settled.
    - apply (intersections_suffice_within c a []); auto; inversion 1; auto.
    - assert (one : one_of l) by auto with datatypes; unfold pair_multiplies.
      rewrite (P_by_states l (d ∩ a ∩ c)), (P_by_states l (d ∩ a)) by auto.
      transitivity (sum_of l (fun state : event => P (state ∩ (d ∩ a)) * P c)); [|clear; induction l; cbn; lra].
      apply sum_ext; intros state I.
      replace (state ∩ (d ∩ a ∩ c)) with (state ∩ d ∩ a ∩ c) by by_outcomes.
      replace (state ∩ (d ∩ a)) with (state ∩ d ∩ a) by by_outcomes.
      apply IH; auto with datatypes.
      + intros picked ?; replace (state ∩ d ∩ all picked) with (d ∩ all (state :: picked)) by by_outcomes; auto.
      + intros w v [? ?]%andb_prop [? ?]%andb_prop ?; apply settled; auto.
        intros e [?|?]%in_app_or; auto; now apply (state_settles l state).
  Qed.

  Lemma components_one_of blocks l : components blocks -> In l blocks -> one_of l.
  Proof. intros [H _] I w; symmetry; apply Nat.eqb_eq, (H l I w). Qed.

  Lemma components_separate blocks : components blocks -> separate blocks.
  Proof.
    intro C; generalize (fun l => components_one_of blocks l C) (fun picked F => proj1 (proj2 C picked F)); clear C.
    induction blocks as [|l rest IH]; [easy|]; intros states H.
    assert (one : one_of l) by auto with datatypes.
    assert (later : forall picked, Forall2 (@In event) picked rest -> multiplies picked).
    { intros picked F; unfold multiplies; rewrite (P_by_states l) by auto.
      rewrite (sum_ext l _ (fun state : event => P (state ∩ always) * prod_of picked P)).
      - transitivity (P always * prod_of picked P); [|rewrite P_always; ring].
        rewrite (P_by_states l always) by auto.
        clear; induction l; cbn; lra.
      - intros state I; rewrite inter_always; apply (H (state :: picked)); auto. }
    split; [|auto with datatypes]; intros a b Ma Mb.
    apply (combinations_suffice b a [l]) with (d := always).
    - now intros ? [<- | []].
    - intros ? F; inversion F as [|state ? ? ? I N]; inversion N; subst; change (pair_multiplies (state ∩ always) b).
      unfold pair_multiplies; rewrite inter_always, inter_comm, Rmult_comm.
      apply (combinations_suffice state b rest) with (d := always); auto with datatypes.
      intros picked G; change (P (all picked ∩ state) = P (all picked) * P state).
      rewrite inter_comm, (later picked G), Rmult_comm; apply (H (state :: picked)); auto.
    - cbn; rewrite app_nil_r; auto.
  Qed.
End Independence.
