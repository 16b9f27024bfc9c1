(* Boolean formulas over a list of events, with two verified procedures: one finds that an event
   is empty, the other writes its probability in terms of simpler ones. *)

From CCD Require Export Independence.

Inductive formula :=
| Constant (value : bool)
| Letter (index : nat)
| Not (f : formula)
| And (f g : formula).

Definition negation f := match f with Constant b => Constant (negb b) | Not g => g | _ => Not f end.

Definition conjunction f g :=
  match f, g with
  | Constant true, h | h, Constant true => h
  | Constant false, _ | _, Constant false => Constant false
  | _, _ => And f g
  end.

Definition Or f g := Not (And (Not f) (Not g)).

(* Fixes letter 0, and renumbers the others. *)
Fixpoint assign (value : bool) f :=
  match f with
  | Constant _ => f
  | Letter O => Constant value
  | Letter (S n) => Letter n
  | Not g => negation (assign value g)
  | And g h => conjunction (assign value g) (assign value h)
  end.

Fixpoint uses_first f :=
  match f with
  | Letter O => true
  | Not g => uses_first g
  | And g h => uses_first g || uses_first h
  | _ => false
  end.

Fixpoint unsatisfiable (letters : nat) f :=
  match f, letters with
  | Constant b, _ => negb b
  | _, O => false
  | _, S n =>
      if unsatisfiable n (assign true f) then (if uses_first f then unsatisfiable n (assign false f) else true) else
          false
  end.

Section Meaning.
  Context {Ω : space}.
  Implicit Types (a c : event) (l : list event).

  Fixpoint meaning l f : event :=
    match f with
    | Constant b => if b then always else never
    | Letter n => nth n l never
    | Not g => compl (meaning l g)
    | And g h => meaning l g ∩ meaning l h
    end.

  (* That f, read with these letters, is the event a. The tactics build it one gate at a time. *)
  Definition denotes l f a := meaning l f = a.

  Lemma denotes_not l f a : denotes l f a -> denotes l (Not f) (compl a).
  Proof. now intros <-. Qed.

  Lemma denotes_and l f g a c : denotes l f a -> denotes l g c -> denotes l (And f g) (a ∩ c).
  Proof. now intros <- <-. Qed.

  Lemma denotes_or l f g a c : denotes l f a -> denotes l g c -> denotes l (Or f g) (a ∪ c).
  Proof.
    intros <- <-; unfold denotes; extensionality w; cbn; unfold compl, inter, union;
        now destruct (meaning l f w), (meaning l g w).
  Qed.

  Lemma negation_meaning l f w : meaning l (negation f) w = negb (meaning l f w).
  Proof. destruct f as [[|] | | |]; try reflexivity; symmetry; apply negb_involutive. Qed.

  Lemma conjunction_meaning l f g w : meaning l (conjunction f g) w = meaning l f w && meaning l g w.
  Proof.
    destruct f as [[|] | | |], g as [[|] | | |]; try reflexivity; symmetry;
        first [apply andb_true_r | apply andb_false_r].
  Qed.

  Lemma assign_meaning a l f w : meaning (a :: l) f w = meaning l (assign (a w) f) w.
  Proof.
    induction f as [| [|] | |]; cbn [assign]; rewrite ?negation_meaning, ?conjunction_meaning; cbn; auto.
    - now destruct (a w).
    - unfold compl; congruence.
    - unfold inter; congruence.
  Qed.

  Lemma assign_unused f : uses_first f = false -> assign false f = assign true f.
  Proof.
    induction f as [| [|] | |]; cbn; try easy; [intro; now rewrite IHf | intros []%orb_false_elim;
        now rewrite IHf1, IHf2].
  Qed.

  Lemma unsatisfiable_empty l : forall f, unsatisfiable (length l) f = true -> empty (meaning l f).
  Proof.
    induction l as [|a l IH]; intros f H w; [now destruct f as [[|] | | |]|].
    assert (both : (exists b, f = Constant b) \/ forall b, unsatisfiable (length l) (assign b f) = true).
    { destruct f; [eauto | right..]; cbn [length unsatisfiable] in H;
        (destruct (unsatisfiable _ (assign true _)) eqn:E; [|easy]); (intros [|]; [easy|]);
        (destruct uses_first eqn:U; [easy | now rewrite assign_unused]). }
    destruct both as [([|] & ->) | both]; [easy.. |]; rewrite assign_meaning; apply IH, both.
  Qed.

  Lemma empty_by_logic l f a : denotes l f a -> unsatisfiable (length l) f = true -> empty a.
  Proof. intros <-; apply unsatisfiable_empty. Qed.

  Lemma empty_given known a : empty known -> empty (a ∩ compl known) -> empty a.
  Proof. unfold empty, inter, compl; intros H H' w; specialize (H' w); now rewrite H, andb_true_r in H'. Qed.

  Lemma meaning_made_of l f : made_of l (meaning l f).
  Proof.
    induction f as [[|] | n | |]; cbn; auto using made_of_compl, made_of_inter, made_of_always, made_of_never.
    destruct (nth_in_or_default n l never) as [? | ->]; auto using made_of_in, made_of_never.
  Qed.

  Definition within (c : option event) a := match c with Some d => d ∩ a | None => a end.
  Definition chance (c : option event) := match c with Some d => P d | None => 1 end.

  (* P(c ∩ f), by inclusion and exclusion over the letters of one block, of which c is made.
     `rest` gives the probability of what is left of f. *)
  Fixpoint expand (block : list event) (c : option event) f (rest : formula -> R) : R :=
    match f, block with
    | Constant false, _ => 0
    | _, [] => chance c * rest f
    | _, a :: others =>
        if uses_first f then
          expand others (Some (within c a)) (assign true f) rest
          + (expand others c (assign false f) rest - expand others (Some (within c a)) (assign false f) rest)
        else expand others c (assign true f) rest
    end.

  Fixpoint weigh (blocks : list (list event)) f : R :=
    match f, blocks with
    | Constant b, _ => if b then 1 else 0
    | _, [] => P (meaning [] f)
    | _, [a] :: rest =>
        if uses_first f then P a * weigh rest (assign true f) + (1 - P a) * weigh rest (assign false f)
        else weigh rest (assign true f)
    | _, block :: rest => expand block None f (weigh rest)
    end.

  Lemma P_by_first c a l f :
    P (c ∩ meaning (a :: l) f) =
    P (c ∩ a ∩ meaning l (assign true f))
        + (P (c ∩ meaning l (assign false f)) - P (c ∩ a ∩ meaning l (assign false f))).
  Proof.
    rewrite (P_split (c ∩ meaning (a :: l) f) a), (P_split (c ∩ meaning l (assign false f)) a).
    assert (forall x y z x' y' z' : event, x = x' -> y = y' -> z = z' -> P x + P y = P x' + (P z + P y' - P z'))
      as same_parts by (intros; subst; lra).
    apply same_parts; extensionality w; unfold inter, compl; rewrite ?assign_meaning;
      destruct (a w), (c w); cbn; now rewrite ?andb_true_r, ?andb_false_r.
  Qed.

  Lemma expand_right whole l rest : apart whole l -> (forall g, rest g = P (meaning l g)) ->
    forall block (c : option event) f, incl block whole -> made_of whole (within c always) ->
      expand block c f rest = P (within c always ∩ meaning (block ++ l) f).
  Proof.
    intros A R; induction block as [|a others IH]; intros c f I M.
    - transitivity (chance c * rest f); [destruct f as [[|] | | |]; cbn; rewrite ?R; cbn; rewrite ?P_never; lra|].
      rewrite A, R; auto using meaning_made_of; destruct c; cbn; now rewrite ?inter_always, ?P_always.
    - apply incl_cons_inv in I as [Ia I].
      assert (E : within (Some (within c a)) always = within c always ∩ a) by (destruct c; cbn; by_outcomes).
      assert (M' : made_of whole (within (Some (within c a)) always)) by (rewrite E;
          auto using made_of_inter, made_of_in).
      transitivity (if uses_first f
                    then expand others (Some (within c a)) (assign true f) rest
                         + (expand others c (assign false f) rest - expand others (Some (within c a)) (assign false
                             f) rest)
                    else expand others c (assign true f) rest); [destruct f as [[|] | | |]; try reflexivity;
                        now destruct others|].
      cbn [app]; rewrite P_by_first, !IH, E by assumption.
      destruct (uses_first f) eqn:U; [|rewrite assign_unused by assumption]; lra.
  Qed.

  Lemma weigh_right blocks : separate blocks -> forall f, weigh blocks f = P (meaning (concat blocks) f).
  Proof.
    induction blocks as [|block rest IH]; [intros _ | intros [A H]]; intro f.
    - destruct f as [[|] | | |]; cbn; auto using P_always, P_never.
    - specialize (IH H).
      assert (E := expand_right block _ _ A IH block None f (incl_refl _) (made_of_always _)).
      change (expand block None f (weigh rest) = P (meaning (concat (block :: rest)) f)) in E.
      destruct f as [[|] | | |]; [symmetry; apply P_always | symmetry; apply P_never | ..];
        (destruct block as [|a [|]]; [exact E | rewrite <- E | exact E]);
        cbn [weigh expand]; (destruct uses_first);
        repeat match goal with |- context [assign ?b ?g] => destruct (assign b g) as [[|] | | |] end;
        cbn [chance within]; rewrite ?(IH (Constant false)); cbn [meaning]; rewrite ?P_never; ring.
  Qed.

  Lemma P_by_weighing blocks f a : separate blocks -> denotes (concat blocks) f a -> P a = weigh blocks f.
  Proof. intros H <-; symmetry; now apply weigh_right. Qed.

  (* That each combination of the letters has a probability that is not negative. *)
  Fixpoint cells (letters : list event) (next : nat) (cell : formula) (Q : formula -> Prop) : Prop :=
    match letters with
    | [] => Q cell
    | _ :: others =>
        cells others (S next) (And cell (Letter next)) Q /\ cells others (S next) (And cell (Not (Letter next))) Q
    end.

  Lemma cells_not_negative l : cells l 0 (Constant true) (fun cell => 0 <= weigh [l] cell).
  Proof.
    assert (H : forall cell, 0 <= weigh [l] cell) by (intro; rewrite weigh_right;
        auto using separate_one, P_not_negative).
    revert H.
    generalize (weigh [l]) 0%nat (Constant true); induction l; cbn; auto.
  Qed.
End Meaning.
