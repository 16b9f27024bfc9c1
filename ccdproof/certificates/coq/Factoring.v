(* Tactics that write the probability of a gate in terms of those of its parts. *)

From CCD Require Export Normalise.

Ltac blocks_of l :=
  lazymatch l with
  | [] => constr:(@nil (list event))
  | ?a :: ?rest => let blocks := blocks_of rest in constr:([a] :: blocks)
  | ?part ++ ?rest => let blocks := blocks_of rest in constr:(part :: blocks)
  | _ => constr:([l])
  end.

Ltac occurs x e := lazymatch e with context [x] => constr:(true) | _ => constr:(false) end.

Ltac touches block e :=
  lazymatch block with
  | [] => constr:(false)
  | [compl ?a] => occurs a e
  | ?a :: ?rest => lazymatch occurs a e with true => constr:(true) | false => touches rest e end
  | concat ?lists => touches lists e
  | map _ ?rows => occurs rows e
  | _ => occurs block e
  end.

(* Which of the blocks e is made of, as far as its text tells. The lemmas check it. *)
Ltac support blocks e :=
  lazymatch blocks with
  | [] => constr:(@nil bool)
  | ?block :: ?rest => let first := touches block e in let others := support rest e in constr:(first :: others)
  end.

Ltac how_many mask := eval cbv in (length (filter (fun b : bool => b) mask)).

Ltac member :=
  lazymatch goal with
  | |- In ?a (?b :: _) => tryif constr_eq a b then apply in_eq else (apply in_cons; member)
  | |- In _ (_ ++ _) => apply in_or_app; first [left; member | right; member]
  | |- In ?a (concat ?lists) =>
      match goal with I : In a ?l |- _ => apply in_concat; exists l; split; [member | exact I] end
  | |- In _ (map ?h ?rows) =>
      first [assumption | match goal with I : In ?row rows |- _ => exact (in_map h rows row I) end]
  | |- _ => assumption
  end.

Lemma made_of_its_complement {Ω : space} l a : In (compl a) l -> made_of l a.
Proof. intros I w v E; specialize (E _ I); unfold compl in E; now destruct (a w), (a v). Qed.

(* A variable, or a column of a row. *)
Ltac is_atom e := idtac; lazymatch e with fst ?row => is_atom row | snd ?row => is_atom row | _ => is_var e end.

Ltac made_of_parts :=
  lazymatch goal with
  | |- made_of ?l ?e =>
      first
        [ first [is_atom e | lazymatch l with context [e] => idtac end]; apply made_of_in; member
        | lazymatch e with
          | always => apply made_of_always
          | never => apply made_of_never
          | compl _ => apply made_of_compl
          | _ ∩ _ => apply made_of_inter
          | _ ∪ _ => apply made_of_union
          | box _ _ => apply made_of_box
          | all_of _ _ => apply made_of_all; intros ? ?
          | any_of _ _ => apply made_of_any; intros ? ?
          | atleast _ _ => apply made_of_atleast; intros ? ?
          | exactly ?k ?r => rewrite (exactly_atleast k r)
          | _ => apply made_of_its_complement; member
          end; made_of_parts ]
  end.

Ltac made := cbn [marked map negb concat app]; made_of_parts.

Ltac all_made := cbn [marked map negb concat app]; repeat (apply Forall_cons; [made_of_parts|]); apply Forall_nil.

Ltac apart_in H blocks :=
  lazymatch goal with |- P (?a ∩ ?b) = _ =>
      let mask := support blocks a in apply (P_inter_apart mask blocks a b H); made end.

(* m is a module of e if nothing else in e touches its blocks. *)
Ltac is_module blocks e m :=
  assert_fails (constr_eq m e);
  lazymatch eval pattern m in e with
  | ?rest _ =>
      let inside := support blocks m in let outside := support blocks rest in
      lazymatch eval cbv in (existsb (fun b : bool => b) inside, existsb (fun p =>
          andb (fst p) (snd p)) (combine inside outside)) with
      | (true, false) => idtac
      end
  end.

(* The letters that touch each block and no earlier one. *)
Ltac grouped blocks l :=
  let rec part block l :=
    lazymatch l with
    | [] => constr:((l, l))
    | ?a :: ?rest =>
        lazymatch part block rest with
        | (?inside, ?outside) =>
            lazymatch touches block a with true => constr:((a :: inside, outside)) | false =>
                constr:((inside, a :: outside)) end
        end
    end in
  lazymatch constr:((blocks, l)) with
  | (_, []) => constr:(@nil (list event))
  | (?block :: ?rest, _) =>
      lazymatch part block l with
      | ([], _) => grouped rest l
      | (?inside, ?outside) => let groups := grouped rest outside in constr:(inside :: groups)
      end
  end.

Ltac weighed t :=
  eval cbv [weigh expand assign uses_first negation conjunction Or negb orb within chance meaning nth cells] in t.

(* Proves P e = ?v by Shannon expansion over groups of letters that are known to be separate. *)
Ltac by_weighing groups separateness e :=
  let l := eval cbn [concat app] in (concat groups) in
  let p := quote l e in
  lazymatch type of p with
  | denotes _ ?f _ =>
      let value := weighed (weigh groups f) in exact (P_by_weighing groups f e separateness p : P e = value)
  end.

Ltac by_modules H blocks e :=
  let l := letters ltac:(is_module blocks e) e (@nil event) in
  let groups := grouped blocks l in
  lazymatch groups with _ :: _ :: _ => idtac end;
  let G := fresh in
  assert (G : separate groups)
    by (repeat lazymatch goal with
               | |- separate (?group :: ?rest) =>
                   let mask := support blocks group in apply (separate_regrouped mask blocks group rest H);
                       [all_made | all_made |]
               end; exact I);
  by_weighing groups G e.

(* An event or a fold that the elements of another fold share. *)
Ltac by_conditioning H blocks e :=
  let on m :=
    lazymatch eval pattern m in e with
    | ?f _ => apply (P_conditioned f m); [intros; reflexivity | cbv beta; apart_in H blocks ..]
    end in
  match e with
  | context [all_of _ ?body] =>
      match body with
      | context [all_of ?l ?f] => on (all_of l f)
      | context [any_of ?l ?f] => on (any_of l f)
      | context [?a] => is_var a; lazymatch type of a with _ -> bool => on a end
      end
  end.

Ltac by_family H blocks e :=
  let mask := support blocks e in
  lazymatch how_many mask with S (S _) => idtac end;
  let used := eval cbn [marked] in (marked mask blocks) in
  let U := constr:(separate_marked mask blocks H : separate used) in
  first [ lazymatch e with
          | _ ∩ _ => apart_in U used
          | _ ∪ _ => apply P_union_apart; apart_in U used
          end
        | by_modules U used e
        | by_conditioning U used e ].

Ltac by_product :=
  repeat lazymatch goal with |- context [all_of ?l ?f ∩ all_of ?l ?g] => rewrite (all_fused l f g) end;
  lazymatch goal with
  | H : independent ?l |- P (all_of ?l ?f) = _ => apply (P_all_events l f H); intro; made_of_parts
  | H : independent (concat ?l) |- P (all_of ?l ?f) = _ => apply (P_all_lists l f H); intro; made_of_parts
  | H : independent (map ?h ?l) |- P (all_of ?l ?f) = _ =>
      apply (P_all_apart (fun row => [h row]) l f);
      [rewrite <- (map_map h (fun a => [a])); exact (independent_singly _ H) | intro; cbv beta; made_of_parts]
  | H : independent (concat (map ?h ?l)) |- P (all_of ?l ?f) = _ =>
      apply (P_all_apart h l f (independent_separate _ H)); intro; cbv beta; made_of_parts
  end.

Ltac is_intersection e :=
  idtac; lazymatch e with ?a ∩ ?b => is_intersection a; is_intersection b | all_of _ _ => idtac end.

(* Several folds over one independent list: down to their intersections, each of which is a product. *)
Ltac by_intersections e :=
  assert_fails (is_intersection e);
  let l := leaves e (@nil event) in
  let rec all_over r l := lazymatch l with [] => idtac | all_of r _ :: ?rest => all_over r rest end in
  lazymatch l with all_of ?r _ :: _ => all_over r l; first [unless_known (independent r);
      unless_known (independent (concat r)); fail 1 | idtac] end;
  by_weighing [l] (separate_one l) e.

(* One step, for the goal P e = ?v. *)
Ltac factor e :=
  lazymatch e with
  | always => apply P_always
  | never => apply P_never
  | compl _ => apply P_compl
  | box _ _ => apply P_box
  | _ => assert_fails (is_var e);
         first [ by_product
               | match goal with H : separate ?blocks |- _ => by_family H blocks e end
               | by_intersections e
               | let l := leaves e (@nil event) in lazymatch l with [] => idtac | [?a] =>
                   assert_fails (constr_eq a e) end;
                 by_weighing [l] (separate_one l) e
               | lazymatch goal with _ : empty _ |- _ => idtac | _ : impossible _ |- _ =>
                   idtac end; apply P_empty; by_logic ]
  end.

(* p is a local name for the left side of the equation E. *)
Ltac replace_named p E :=
  lazymatch type of E with _ = ?value => change (p = value) in E end; clearbody p; subst p; cbv beta.

(* Gives P e a local name, or the one that it has. `next` takes a new name. *)
Ltac name_probability e next :=
  let p := fresh "p" in
  set (p := P e);
  first [ match goal with q := P ?a |- _ => constr_eq a e; assert_fails (constr_eq p q); change p with q; clear p end
        | next p ].

Ltac name_all := repeat lazymatch goal with |- context [P ?e] => name_probability e ltac:(fun _ => idtac) end.

(* Rewrites each probability in the goal as far as it goes. Those that are left get local names. *)
Ltac factor_all :=
  unfold_lists;
  repeat lazymatch goal with
         | |- context [P ?e] =>
             name_probability e ltac:(fun p =>
               try (assert_fails (is_var e); let E := fresh in
                    eassert (E : P e = _) by factor e; replace_named p E; unfold_lists))
         end.

Ltac restore_probabilities := repeat match goal with p := P _ |- _ => subst p end.

(* Under any dependence, each probability is a sum of those of intersections, and no combination's is negative. *)
Ltac by_moments :=
  let rec gather l :=
    match goal with
    | _ := P ?e |- _ =>
        let own := leaves e (@nil event) in
        let _ := lazymatch own with _ :: _ :: _ => constr:(I) end in
        let more := leaves e l in
        let _ := match goal with _ => assert_fails (constr_eq more l) end in gather more
    | _ => l
    end in
  let l := gather (@nil event) in
  lazymatch l with
  | [] => idtac
  | _ :: _ :: _ :: _ :: _ :: _ :: _ :: _ :: _ => fail "too many events depend on each other"
  | _ =>
      repeat match goal with
             | p := P ?e |- _ =>
                 let E := fresh in
                 eassert (E : P e = _) by by_weighing [l] (separate_one l) e; replace_named p E
             end;
      let facts := weighed (cells l 0 (Constant true) (fun cell => 0 <= weigh [l] cell)) in
      generalize (cells_not_negative l : facts); restore_probabilities; factor_all
  end.
