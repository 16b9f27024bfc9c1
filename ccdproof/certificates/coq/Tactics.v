(* The tactics that certificates call. None knows any theorem. *)

From CCD Require Export Factoring.

Ltac is_comparison t :=
  idtac; lazymatch t with
  | _ = _ :> R => idtac
  | _ <= _ => idtac
  | _ < _ => idtac
  | _ >= _ => idtac
  | _ > _ => idtac
  | ~ ?a => is_comparison a
  end.

(* Succeeds only the first time that it is called on x. *)
Inductive seen {T} (x : T) : Prop := mark.
Ltac once_for x := unless_known (seen x); pose proof (mark x).

Ltac components_known H units :=
  let rec narrowed units :=
    lazymatch units with
    | [] => units
    | two_states ?a :: ?rest => let others := narrowed rest in constr:([a] :: others)
    | ?states :: ?rest => let others := narrowed rest in constr:(states :: others)
    end in
  let rec note_states remaining :=
    lazymatch remaining with
    | [] => idtac
    | two_states _ :: ?rest => note_states rest
    | ?states :: ?rest =>
        let S := fresh in
        assert (S : same (exactly 1 states) always) by (apply (proj1 H); member);
        apply same_empty in S; revert S; unfold_lists; intro S;
        lazymatch type of S with empty ?e => change (impossible e) in S end; note_states rest
    end in
  let blocks := narrowed units in
  assert (separate blocks)
    by (apply (separate_narrowed units blocks (components_separate units H));
        repeat (apply Forall2_cons; [first [apply incl_refl | apply (incl_appl [_] (incl_refl [_]))]|]);
            apply Forall2_nil);
  note_states units; clear H.

Ltac mentions_lists t :=
  lazymatch t with
  | separate _ => fail
  | context [@cons] => idtac
  | context [@nil] => idtac
  | context [@map] => idtac
  | context [@flat_map] => idtac
  | context [@app] => idtac
  | context [@any_of] => idtac
  | context [@length] => idtac
  | context [@atleast] => idtac
  | context [@exactly] => idtac
  | context [is] => idtac
  | context [@box] => idtac
  end.

(* Takes one hypothesis apart. *)
Ltac take_apart :=
  match goal with
  | H : ?t |- _ =>
      lazymatch t with
      | True => clear H
      | False => destruct H
      | _ /\ _ => destruct H
      | _ <-> _ => destruct H
      | _ = _ :> choice => first [discriminate H | lazymatch t with ?x = ?x => clear H | ?x = ?y =>
          first [subst x | subst y] end]
      | ?x <> ?x => now destruct H
      | _ :: _ <> [] => clear H
      | map _ _ <> [] => apply nonempty_map in H
      | forall _, In _ (map ?h ?l) -> _ => generalize (every_map h _ l H); clear H; cbn [fst snd]; intro H
      | exists _, In _ [] /\ _ => apply some_nil in H
      | exists _, In _ (_ :: _) /\ _ => apply some_cons in H
      | forall _, In _ [] -> _ => clear H
      | forall _, In _ (_ :: _) -> _ => apply (proj1 (every_cons _ _ _)) in H
      | subset _ _ => apply subset_empty in H
      | same ?a ?b => first [is_var a; apply same_eq in H; subst a | is_var b; apply same_eq in H;
          subst b | apply same_empty in H]
      | disjoint [] => clear H
      | disjoint (_ :: _) => apply disjoint_cons in H
      | components ?units => components_known H units
      | ~ ~ _ => apply NNPP in H
      | ~ (_ \/ _) => apply not_or_and in H
      | ~ (_ /\ _) => apply not_and_or in H
      | ~ (_ <-> _) => apply not_iff in H
      | ~ (exists _, _) => generalize (not_some _ _ H); clear H; intro H
      | ~ (forall _, In _ _ -> _) => apply not_every in H
      | ~ (?a -> ?b) => apply (imply_to_and a b) in H
      | context [@ite] => innermost_condition t ltac:(fun c =>
          revert H; let C := fresh in destruct (classic c) as [C|C]; settle_condition c C; intro H)
      | _ => mentions_lists t; revert H; progress unfold_lists; intro H
      end
  end.

Ltac split_cases :=
  match goal with
  | H : _ \/ _ |- _ => destruct H
  | H : ?a -> ?b |- _ => lazymatch type of b with Prop => apply (imply_to_or a b) in H end
  end.

(* From each assumption of independence, its blocks, and that each list in it is independent. *)
Ltac note_independence :=
  repeat match goal with
         | H : independent ?l |- _ =>
             let blocks := blocks_of l in
             lazymatch blocks with _ :: _ :: _ => idtac end; unless_known (separate blocks);
             assert (separate blocks) by (apply independent_separate; independent_part);
             let rec each blocks :=
               lazymatch blocks with
               | [] => idtac
               | [_] :: ?rest => each rest
               | ?block :: ?rest => assert (independent block) by independent_part; each rest
               end in
             each blocks
         end.

(* What is known of the list l, said of its element x. *)
Ltac enter x I :=
  lazymatch type of I with
  | In _ ?l =>
      repeat match goal with
             | H : forall _, In _ l -> _ |- _ =>
                 let fact := type of (H x I) in let fact := eval cbv beta in fact in
                 once_for fact; assert fact by exact (H x I)
             end;
      try match goal with H : independent (concat l) |- _ => pose proof (independent_block l x H I) end;
      repeat match goal with
             | H : independent (concat (map ?h l)) |- _ =>
                 once_for (h x); pose proof (independent_block _ (h x) H (in_map h l x I))
             end;
      let rec narrowed blocks :=
        lazymatch blocks with
        | l :: ?rest => constr:([x] :: rest)
        | concat l :: ?rest => constr:(x :: rest)
        | ?block :: ?rest => let others := narrowed rest in constr:(block :: others)
        end in
      repeat match goal with
             | H : separate ?blocks |- _ =>
                 let smaller := narrowed blocks in unless_known (separate smaller);
                 assert (separate smaller)
                   by (apply (separate_narrowed blocks smaller H);
                       repeat (apply Forall2_cons;
                               [first [apply incl_refl | intros ? [<- | []]; exact I | intros ? ?; member]|]);
                       apply Forall2_nil)
             end
  end.

Ltac revert_comparisons := repeat match goal with H : ?t |- _ => is_comparison t; revert H end.

(* The others are left out of the goal for as long as can be, since each step walks through it. *)
Ltac revert_comparisons_on_gates :=
  repeat match goal with
         | H : ?t |- _ => is_comparison t; match t with context [P ?e] => assert_fails (is_var e) end; revert H
         end.

(* Over disjoint events, a sum of probabilities is that of a union. *)
Lemma sum_within_disjoint {Ω : space} c l : disjoint l -> sum_of l (fun a => P (c ∩ a)) = P (c ∩ any l).
Proof.
  induction l as [|a l IH]; [intros _; symmetry; apply P_empty; intro; apply andb_false_r|].
  intros [apart H%IH]%disjoint_cons; cbn [sum_of]; rewrite H, any_cons, (P_split (c ∩ (a ∪ any l)) a).
  do 2 f_equal; extensionality w; specialize (apart w); unfold inter, union, compl in *;
    now destruct (c w), (a w), (any l w).
Qed.

Lemma sum_of_disjoint_within {Ω : space} c l : disjoint l -> sum_of l (fun a => P (a ∩ c)) = P (c ∩ any l).
Proof. intros <-%(sum_within_disjoint c); apply sum_ext; intros; now rewrite inter_comm. Qed.

Ltac sums_of_disjoint :=
  repeat match goal with
         | H : disjoint ?l |- context [sum_of ?l (fun a => P (?c ∩ a))] => rewrite (sum_within_disjoint c l H)
         | H : disjoint ?l |- context [sum_of ?l (fun a => P (a ∩ ?c))] => rewrite (sum_of_disjoint_within c l H)
         end.

Lemma votes_nested {Ω : space} k l : empty (atleast (S k) l ∩ compl (atleast k l)).
Proof.
  intro w; unfold inter, compl, atleast.
  destruct (Nat.leb_spec (S k) (count l w)), (Nat.leb_spec k (count l w)); easy || lia.
Qed.

Ltac note_nested_votes :=
  repeat match goal with
         | |- context [atleast (S ?k) ?l] =>
             lazymatch goal with |- context [atleast k l] => once_for (atleast k l); pose proof (votes_nested k l) end
         end.

Ltac each_choice := repeat match goal with x : choice |- _ => destruct x; cbn [is box] in * end.

Ltac choices_in_gates :=
  repeat match goal with
         | _ := context [box ?x _] |- _ => is_var x; restore_probabilities; destruct x; factor_all
         end.

(* Starts on a claim about each element. The folds around it are forgotten, or they would be worked on again. *)
Ltac an_element :=
  intros ? ?; repeat match goal with fold := prod_of _ _ |- _ => clearbody fold | fold := sum_of _ _ |- _ =>
      clearbody fold end.

(* `finish` is for the hardest polynomial inequalities. The first argument says how hard to try at all. *)
Ltac prove effort finish :=
  intros; subst; repeat take_apart;
  tryif split_cases then prove effort finish else
  (unfold_lists;
   lazymatch goal with
   | |- True => exact I
   | |- _ /\ _ => split; prove effort finish
   | |- _ <-> _ => split; prove effort finish
   | |- _ \/ _ => apply or_by_negation; prove effort finish
   | |- ?t =>
       tryif innermost_condition t ltac:(fun c => let C := fresh in destruct (classic c) as [C|C]; settle_condition c C)
       then prove effort finish
       else first [assumption | note_independence; enter_elements;
           first [prove_atom effort finish | by_contradiction effort finish]]
   end)

with enter_elements :=
  repeat match goal with
         | H : exists _, _ |- _ => destruct H as (? & ? & ?)
         | I : In ?x _ |- _ => once_for x; enter x I
         end

with prove_atom effort finish :=
  lazymatch goal with
  | |- empty _ => by_sets
  | |- subset _ _ => apply subset_empty; by_sets
  | |- same _ _ => apply same_empty; by_sets
  | |- disjoint [] => apply disjoint_nil; exact I
  | |- disjoint (_ :: _) => apply disjoint_cons; prove effort finish
  | |- independent ?l =>
      first [ independent_part
            | written_out l; apply independent_equations; cbv [each_sublist multiplies]; prove effort finish
            | apply (independent_mapped (fun a => [a])); [now apply independent_singly | intro; cbv beta; made_of_parts]
            | apply (independent_mapped (fun block =>
                block)); [rewrite map_id; now apply independent_separate | intro; cbv beta; made_of_parts] ]
  | |- exists _, In _ (_ :: _) /\ _ => apply some_cons; prove effort finish
  | |- _ <> [] => nonempty
  | |- ?t => tryif is_comparison t then by_numbers effort finish else
             first [ each_choice; congruence | lazymatch t with ~ _ => intro; prove effort finish | False =>
                 by_numbers effort finish end ]
  end

with by_contradiction effort finish :=
  match goal with
  | H : ~ ?t |- _ => assert_fails (is_comparison t); exfalso; apply H; clear H; prove effort finish
  | |- ?t => assert_fails (is_comparison t); lazymatch t with False => fail | _ => exfalso; by_numbers effort finish end
  | |- False => lazymatch goal with _ : empty _ |- _ => idtac end;
                let H := fresh in assert (H : empty always) by by_sets; apply P_empty in H; rewrite P_always in H; lra
  end

(* Folds over one list become one term if their bodies can be proved the same. *)
with same_gates :=
  repeat match goal with
         | |- context [all_of ?l ?f] =>
             let gate := fresh "gate" in
             set (gate := all_of l f);
             try match goal with
                 | other := all_of l ?g |- _ =>
                     assert_fails (constr_eq other gate);
                     let E := fresh in
                     assert (E : gate = other) by (apply all_ext; intros ? ?; apply same_eq; prove false fail);
                     clearbody gate; subst gate
                 end
         end;
  repeat match goal with gate := all_of _ _ |- _ => subst gate end

with by_sets :=
  repeat match goal with H : empty _ |- _ => revert H end;
  repeat match goal with |- context [box ?x _] => is_var x; destruct x end;
  unfold_lists; note_nested_votes; same_gates; intros; first [by_logic | congruence]

with same_folds :=
  let equal := (an_element; prove false fail) in
  let replace_by_equal fold := (clearbody fold; subst fold) in
  repeat match goal with
         | |- context [prod_of ?l ?f] =>
             let fold := fresh "fold" in let E := fresh in
             set (fold := prod_of l f);
             try (first [ match goal with
                          | other := prod_of l _ |- _ =>
                              assert_fails (constr_eq other fold); assert (E : fold = other) by (apply prod_ext; equal)
                          end
                        | lazymatch f with context [@always] => idtac | context [@never] => idtac end;
                          first [ assert (E : fold = 1) by (apply prod_ones; equal)
                                | assert (E : fold = 0) by (apply prod_zeros; [nonempty | equal]) ] ];
                  replace_by_equal fold)
         | |- context [sum_of ?l ?f] =>
             let fold := fresh "fold" in let E := fresh in
             set (fold := sum_of l f);
             try (match goal with
                  | other := sum_of l _ |- _ =>
                      assert_fails (constr_eq other fold); assert (E : fold = other) by (apply sum_ext; equal)
                  end; replace_by_equal fold)
         end

with bound_folds :=
  let holds := (an_element; prove true fail) in
  repeat match goal with
         | fold := prod_of _ _ |- _ =>
             try first [ assert (0 <= fold <= 1) by (apply prod_within_unit; holds)
                       | assert (0 <= fold) by (apply prod_not_negative; holds) ];
             try assert (0 < fold) by (apply prod_positive; an_element; prove false fail);
             clearbody fold
         | fold := sum_of _ _ |- _ => try assert (0 <= fold) by (apply sum_not_negative; holds); clearbody fold
         | H : ?l <> [] |- context [len ?l] => generalize (len_positive l H); forget (len l)
         end

with by_numbers effort finish :=
  repeat take_apart; revert_comparisons_on_gates; sums_of_disjoint; unfold_lists; note_nested_votes; same_gates;
  factor_all; choices_in_gates; revert_comparisons; name_all;
  lazymatch goal with
  | _ : empty _ |- _ =>
      repeat match goal with
             | H : empty ?e |- _ =>
                 once_for (empty e); generalize (P_empty e H);
                 let p := fresh "p" in set (p := P e)
             end
  | _ => idtac
  end;
  try by_moments; same_folds;
  repeat match goal with
         | p := P ?e |- _ => first [clear p | generalize (P_within_unit e : 0 <= p <= 1); clearbody p]
         end;
  first [ solve [intros; each_choice; first [congruence | quick_arithmetic]]
        | bound_folds; intros; each_choice;
          lazymatch effort with
          | true => arithmetic finish
          | false => split_conjunctions; subst; lra
          end ].

(* Independence of compound events that overlap is kept as equations. *)
Ltac independence_as_equations :=
  repeat match goal with
         | H : independent ?l |- _ =>
             written_out l; apply independent_equations in H; cbv [each_sublist multiplies] in H
         end.

Ltac induction_hypothesis :=
  repeat match goal with
         | H : ?a -> _ |- _ =>
             lazymatch type of a with Prop => idtac end; assert_fails (is_comparison a);
             let A := fresh in assert (A : a) by (clear H; prove false fail); specialize (H A); clear A
         end.

(* Induction on a list that is not empty. *)
Ltac induct l :=
  repeat take_apart;
  lazymatch goal with
  | N : l <> [] |- _ =>
      repeat match goal with H : l <> [] |- _ => assert_fails (constr_eq H N); clear H end;
      repeat match goal with H : context [l] |- _ => assert_fails (constr_eq H N); revert H end;
      pattern l; revert N; apply nonempty_ind; clear l; [|intros ? l N]; intros; repeat take_apart; induction_hypothesis
  end.

(* Each exp of a sum becomes a product. `expanded` marks the factors, so that they are left alone. *)
Definition expanded := exp.

Ltac expose_exponentials := repeat take_apart; revert_comparisons; unfold_lists.

Ltac has_a_variable_outside x y :=
  idtac; match x with context [?v] => is_var v; lazymatch y with context [v] => fail | _ => idtac end end.

Ltac as_product x product :=
  repeat match goal with
         | |- context [exp ?y] =>
             let E := fresh in
             assert_fails (has_a_variable_outside y x); assert_fails (has_a_variable_outside x y);
             assert (E : y = x) by first [reflexivity | clear; unfold Rdiv; ring | clear; field];
             replace (exp y) with product by (clear; unfold expanded; exp_of_a_sum); clear E
         end.

Ltac begin := intros; subst; side_by_side.
Ltac conclude := solve [prove true fail].
Ltac conclude_by_squares := solve [prove true by_squares].
