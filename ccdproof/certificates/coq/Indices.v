(* Lists side by side, and indices, slices and counts that are plain numbers. *)

From CCD Require Export Laws.

Lemma Int_part_IZR z : Int_part (IZR z) = z.
Proof. unfold Int_part; rewrite <- (tech_up (IZR z) (z + 1)); [lia | |]; rewrite plus_IZR; lra. Qed.

Lemma natural_is z x : x = IZR z -> natural x = Z.to_nat z.
Proof. intros ->; unfold natural; now rewrite Int_part_IZR. Qed.

Lemma power_is z x y : y = IZR z -> power x y = powerRZ x z.
Proof. intros ->; unfold power, floor; now rewrite Int_part_IZR, ite_true. Qed.

Lemma atleast_real_is {Ω : space} z k l : k = IZR z -> atleast_real k l = atleast (Z.to_nat z) l.
Proof.
  intros ->; extensionality w; unfold atleast_real, atleast; rewrite INR_IZR_INZ.
  destruct (Nat.leb_spec (Z.to_nat z) (count l w)); [apply ite_true, IZR_le | apply ite_false; intros ?%le_IZR]; lia.
Qed.

Lemma exactly_real_is {Ω : space} z k l :
  k = IZR z -> exactly_real k l = if (z <? 0)%Z then never else exactly (Z.to_nat z) l.
Proof.
  intros ->; extensionality w; unfold exactly_real; rewrite INR_IZR_INZ.
  destruct (Z.ltb_spec z 0); [apply ite_false; intros ?%eq_IZR; lia|]; unfold exactly.
  destruct (Nat.eqb_spec (Z.to_nat z) (count l w)); [apply ite_true; f_equal | apply ite_false; intros ?%eq_IZR]; lia.
Qed.

(* Fails unless x is made of whole numerals. *)
Ltac integer_in x :=
  let both join a b := let m := integer_in a in let n := integer_in b in constr:(join m n) in
  lazymatch x with
  | IZR ?z => lazymatch z with Z0 => z | Zpos _ => z | Zneg _ => z end
  | ?a + ?b => both Z.add a b
  | ?a - ?b => both Z.sub a b
  | ?a * ?b => both Z.mul a b
  | Rmin ?a ?b => both Z.min a b
  | Rmax ?a ?b => both Z.max a b
  | - ?a => let n := integer_in a in constr:(Z.opp n)
  end.

(* Rewrites with `law z`, where x is the integer z. *)
Ltac computed x law :=
  let z := integer_in x in let z := eval vm_compute in z in
  let E := fresh in
  assert (E : x = IZR z) by (clear; unfold Rmin, Rmax; repeat destruct Rle_dec; lra);
  law z E; clear E;
  let n := eval vm_compute in (Z.to_nat z) in change (Z.to_nat z) with n;
  let is_negative := eval vm_compute in (z <? 0)%Z in change (z <? 0)%Z with is_negative; cbv iota.

Ltac has_indices t :=
  lazymatch t with
  | context [natural] => idtac | context [@item] => idtac | context [@slice] => idtac | context [range] => idtac
  | context [factorial] => idtac | context [binomial] => idtac | context [counting] => idtac | context [@nth] => idtac
  | context [@skipn] => idtac | context [@fst] => idtac | context [@snd] => idtac | context [@combine] => idtac
  | context [@atleast_real] => idtac | context [@exactly_real] => idtac | context [power] => idtac
  end.

Ltac unfold_indices :=
  first [ progress unfold item, slice, range, factorial, binomial
        | progress cbn [counting nth firstn skipn combine fst snd]
        | match goal with
          | |- context [natural ?x] => computed x ltac:(fun z E => rewrite (natural_is z x E))
          | |- context [atleast_real ?k ?l] => computed k ltac:(fun z E => rewrite (atleast_real_is z k l E))
          | |- context [exactly_real ?k ?l] => computed k ltac:(fun z E => rewrite (exactly_real_is z k l E))
          | |- context [power ?x ?y] =>
              computed y ltac:(fun z E => rewrite (power_is z x y E));
              cbv [powerRZ Pos.to_nat Pos.iter_op Init.Nat.add]
          end ].

(* Equally long lists are the columns of one list of rows. *)
Lemma rows_of {T U} (a : list T) (b : list U) :
  len a = len b -> exists rows, a = map fst rows /\ b = map snd rows.
Proof.
  intro E; apply INR_eq in E; exists (combine a b); revert b E.
  induction a as [|x a IH]; intros [|y b] [=]; [easy|]; cbn; destruct (IH b); [easy | split; congruence].
Qed.

Lemma combine_columns {T U V} (f : T -> U) (g : T -> V) l : combine (map f l) (map g l) = map (fun r => (f r, g r)) l.
Proof. induction l; cbn; congruence. Qed.

Lemma every_map {T U} (h : T -> U) (Q : U -> Prop) l : (forall y, In y (map h l) -> Q y) -> forall x, In x l -> Q (h x).
Proof. auto using in_map. Qed.

Lemma nonempty_map {T U} (h : T -> U) l : map h l <> [] -> l <> [].
Proof. now destruct l. Qed.

(* The list of rows takes the name of the first list, so that an induction on that name is on them all. *)
Ltac side_by_side :=
  repeat match goal with
         | E : len ?a = len ?b |- _ =>
             is_var a; is_var b; assert_fails (constr_eq a b);
             let rows := fresh "rows" in
             destruct (rows_of a b E) as (rows & -> & ->); clear E; rename rows into a;
             rewrite ?map_map, ?len_map in *
         end;
  rewrite ?combine_columns in *.
