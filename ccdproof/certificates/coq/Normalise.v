(* Tactics that bring lists, gates and logic to the few forms that the other tactics know. *)

From Coq Require Export Setoid.
From CCD Require Export Indices Formulas Arithmetic.

(* In this form nothing need be known of how the two smaller votes are related. *)
Lemma atleast_by_cases {Ω : space} k a l : atleast (S k) (a :: l) = a ∩ atleast k l ∪ compl a ∩ atleast (S k) l.
Proof.
  extensionality w; unfold atleast, union, inter, compl; cbn [count].
  destruct (a w); [symmetry; apply orb_false_r | easy].
Qed.

Ltac nonempty := first [assumption | discriminate | apply map_nonempty; nonempty].

Ltac written_out l := lazymatch l with [] => idtac | _ :: ?rest => written_out rest end.

(* In the goal: one form for `any`, and no fold, vote or extreme over a list that has a head. *)
Ltac unfold_lists :=
  repeat
    first
      [ progress cbn [app concat map flat_map sum_of prod_of length vote is box]
      | match goal with
        | |- context [any_of ?l ?f] => rewrite (any_all l f)
        | |- context [all_of ?l ?f] =>
            lazymatch l with
            | [] => rewrite (all_nil f)
            | [?x] => rewrite (all_one x f)
            | ?x :: ?rest => rewrite (all_cons x rest f)
            | ?a ++ ?b => rewrite (all_app a b f)
            | map ?h ?r => rewrite (all_map h r f)
            | flat_map ?h ?r => rewrite (all_flat_map h r f)
            end
        | |- context [sum_of ?l ?f] =>
            lazymatch l with
            | ?a ++ ?b => rewrite (sum_app a b f)
            | map ?h ?r => rewrite (sum_map h r f)
            | flat_map ?h ?r => rewrite (sum_flat_map h r f)
            end
        | |- context [prod_of ?l ?f] =>
            lazymatch l with
            | ?a ++ ?b => rewrite (prod_app a b f)
            | map ?h ?r => rewrite (prod_map h r f)
            | flat_map ?h ?r => rewrite (prod_flat_map h r f)
            end
        | |- context [@len ?T ?l] =>
            lazymatch l with
            | [] => rewrite (@len_nil T)
            | ?x :: ?rest => rewrite (len_cons x rest)
            | map ?h ?r => rewrite (len_map h r)
            end
        | |- context [?c ^ length ?l] => rewrite (pow_length l c)
        | |- context [?c ^ S ?n] => lazymatch n with context [length] => change (c ^ S n) with (c * c ^ n) end
        | |- context [exactly ?k ?l] => rewrite (exactly_atleast k l)
        | |- context [atleast ?k ?l] =>
            lazymatch constr:((k, l)) with
            | (O, _) => rewrite (atleast_0 l)
            | (1%nat, _) => rewrite (atleast_1 l)
            | (S ?j, ?a :: ?rest) =>
                tryif written_out l then rewrite (atleast_vote k l) else rewrite (atleast_by_cases j a rest)
            | (S ?j, []) => rewrite (atleast_nil j)
            end
        | |- ?goal => has_indices goal; unfold_indices
        | |- context [atleast_real ?k (?a :: ?l)] => rewrite (atleast_real_cons k a l)
        | |- context [atleast_real ?k []] => rewrite (atleast_real_nil k)
        | |- context [exactly_real ?k (?a :: ?l)] => rewrite (exactly_real_cons k a l)
        | |- context [exactly_real ?k []] => rewrite (exactly_real_nil k)
        | |- context [minimum [?x]] => rewrite (minimum_one x)
        | |- context [maximum [?x]] => rewrite (maximum_one x)
        | |- context [minimum (?x :: ?l)] => rewrite (minimum_cons x l) by nonempty
        | |- context [maximum (?x :: ?l)] => rewrite (maximum_cons x l) by nonempty
        | |- context [(?a ++ ?b) ++ ?c] => rewrite <- (app_assoc a b c)
        | |- context [?a ++ []] => rewrite (app_nil_r a)
        end ].

Ltac innermost_condition t found :=
  match t with context [ite ?c _ _] => lazymatch c with context [@ite] => fail | _ => found c end end.

(* H says that c holds, or that it does not. *)
Ltac settle_condition c H :=
  repeat match goal with
         | |- context [ite c ?x ?y] => first [rewrite (ite_true c x y H) | rewrite (ite_false c x y H)]
         end.

(* The list s is l with some of its parts left out. *)
Ltac part_of :=
  lazymatch goal with
  | |- sublist [] _ => apply sublist_none
  | |- sublist ?s ?l =>
      first [ constr_eq s l; apply sublist_refl
            | lazymatch l with
              | ?x :: _ => lazymatch s with x :: _ => apply sublist_keep | _ => apply sublist_skip end
              | ?a ++ _ => lazymatch s with
                           | a ++ _ => apply sublist_app; [apply sublist_refl|]
                           | a => apply sublist_before
                           | _ => apply sublist_after
                           end
              end; part_of ]
  end.

Ltac independent_part :=
  match goal with H : independent ?l |- independent _ => apply (independent_sublist _ l H); unfold_lists; part_of end.

(* A formula over the letters l, with a proof that it denotes the event e. *)
Ltac position e l :=
  lazymatch l with
  | ?a :: ?rest => match constr:(Set) with
                   | _ => let _ := match goal with _ => constr_eq a e end in constr:(O)
                   | _ => let n := position e rest in constr:(S n)
                   end
  end.

Ltac quote l e :=
  match e with
  | _ => let n := position e l in constr:(eq_refl e : denotes l (Letter n) e)
  | _ => lazymatch e with
         | always => constr:(eq_refl e : denotes l (Constant true) e)
         | never => constr:(eq_refl e : denotes l (Constant false) e)
         | compl ?a => let p := quote l a in constr:(denotes_not l _ a p)
         | ?a ∩ ?b => let p := quote l a in let q := quote l b in constr:(denotes_and l _ _ a b p q)
         | ?a ∪ ?b => let p := quote l a in let q := quote l b in constr:(denotes_or l _ _ a b p q)
         end
  end.

Ltac with_letter e l := match l with _ => let _ := position e l in l | _ => constr:(e :: l) end.

(* l, and the parts of e that are not gates or at which `stop` succeeds. *)
Ltac letters stop e l :=
  lazymatch e with
  | always => l
  | never => l
  | compl ?a => letters stop a l
  | _ => match e with
         | _ => let _ := match goal with _ => stop e end in with_letter e l
         | ?a ∩ ?b => let l := letters stop b l in letters stop a l
         | ?a ∪ ?b => let l := letters stop b l in letters stop a l
         | _ => with_letter e l
         end
  end.

Ltac leaves e l := letters ltac:(fun _ => fail) e l.

(* Like `empty`, for what is true of components: only logic uses it. *)
Definition impossible {Ω : space} (a : event) := empty a.

Ltac by_logic :=
  repeat match goal with
         | H : empty ?known |- _ => apply (empty_given known _ H); clear H
         | H : impossible ?known |- empty ?e =>
             let l := leaves known (@nil event) in
             let rec shared l := lazymatch l with ?a :: ?rest => lazymatch e with context [a] => idtac | _ =>
                 shared rest end end in
             shared l; apply (empty_given known _ H); clear H
         end;
  lazymatch goal with
  | |- empty ?e => let l := leaves e (@nil event) in let p := quote l e in
                   apply (empty_by_logic l _ e p); vm_compute; reflexivity
  end.

Lemma or_by_negation (A B : Prop) : (~ A -> B) -> A \/ B.
Proof. tauto. Qed.

Lemma not_iff (A B : Prop) : ~ (A <-> B) -> A /\ ~ B \/ ~ A /\ B.
Proof. tauto. Qed.

Lemma not_every {T} (l : list T) (Q : T -> Prop) : ~ (forall x, In x l -> Q x) -> exists x, In x l /\ ~ Q x.
Proof. intros [x H%imply_to_and]%not_all_ex_not; eauto. Qed.

Lemma not_some {T} (l : list T) (Q : T -> Prop) : ~ (exists x, In x l /\ Q x) -> forall x, In x l -> ~ Q x.
Proof. firstorder. Qed.
