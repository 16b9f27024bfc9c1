(* Tactics for goals about real numbers alone. *)

From Coq Require Export Psatz.
From CCD Require Export Enclosures.

(* A test starts with `idtac;`, or `assert_fails` would run it too early. *)
Ltac is_numeral x :=
  idtac; lazymatch x with
  | IZR _ => idtac
  | ?a + ?b => is_numeral a; is_numeral b
  | ?a - ?b => is_numeral a; is_numeral b
  | ?a * ?b => is_numeral a; is_numeral b
  | ?a / ?b => is_numeral a; is_numeral b
  | - ?a => is_numeral a
  | ?a ^ _ => is_numeral a
  end.

Ltac split_conjunctions := repeat match goal with H : _ /\ _ |- _ => destruct H end.

(* From here on x is just a variable. *)
Ltac forget x := let v := fresh "v" in set (v := x) in *; clearbody v.

(* Polynomials on a box. One is not negative if none of its Bernstein coefficients is. *)
Section Bernstein.
  Variables (f : R -> R) (low high x : R).
  Hypotheses (above : low <= x) (below : x <= high).
  Let g t := f (low + t * (high - low)).

  Fixpoint bernstein (coefficients : list R) (t : R) : R :=
    match coefficients with [] => 0 | c :: rest => c * (1 - t) ^ length rest + t * bernstein rest t end.

  Lemma by_bernstein coefficients :
    (forall t, g t = bernstein coefficients t) -> Forall (Rle 0) coefficients -> 0 <= f x.
  Proof.
    intros E F; assert (exists t, 0 <= t <= 1 /\ x = low + t * (high - low)) as (t & ? & ->).
    { destruct (Req_dec low high); [exists 0; lra|]; exists ((x - low) / (high - low)).
      assert (x - low = (x - low) / (high - low) * (high - low)) by (field; lra); nra. }
    fold (g t); rewrite E; clear E; induction F; cbn; [lra|].
    apply Rplus_le_le_0_compat; apply Rmult_le_pos; try apply pow_le; lra.
  Qed.
End Bernstein.

(* For degrees 1 to 4, the coefficients from the values at evenly spaced points. *)
Definition degree_1 (g : R -> R) := [g 0; g 1].
Definition degree_2 (g : R -> R) := [g 0; 4 * g (1 / 2) - g 0 - g 1; g 1].
Definition degree_3 (g : R -> R) :=
  [g 0; (18 * g (1 / 3) - 5 * g 0 - 9 * g (2 / 3) + 2 * g 1) / 2;
   (18 * g (2 / 3) - 5 * g 1 - 9 * g (1 / 3) + 2 * g 0) / 2; g 1].
Definition degree_4 (g : R -> R) :=
  [g 0; (48 * g (1 / 4) - 13 * g 0 - 36 * g (1 / 2) + 16 * g (3 / 4) - 3 * g 1) / 3;
   (13 * g 0 - 64 * g (1 / 4) + 120 * g (1 / 2) - 64 * g (3 / 4) + 13 * g 1) / 3;
   (48 * g (3 / 4) - 13 * g 1 - 36 * g (1 / 2) + 16 * g (1 / 4) - 3 * g 0) / 3; g 1].

Ltac on_a_box :=
  first
    [ lra
    | match goal with
      | L : ?low <= ?x, U : ?x <= ?high |- 0 <= ?y =>
          is_var x; is_numeral low; is_numeral high; lazymatch y with context [x] => idtac end;
          lazymatch eval pattern x in y with
          | ?f _ =>
              let with_degree degree :=
                (apply (by_bernstein f low high x L U (degree (fun t => f (low + t * (high - low)))));
                 cbv [degree_1 degree_2 degree_3 degree_4 bernstein length]; [intro; field | ]) in
              first [with_degree degree_1 | with_degree degree_2 | with_degree degree_3 | with_degree degree_4];
              repeat apply Forall_cons; try apply Forall_nil;
              (tryif on_a_box then idtac else fail 2)
          end
      end
    | nra ].

Lemma le_by_difference x y : 0 <= y - x -> x <= y.
Proof. lra. Qed.

(* Functions become variables, with true facts about them. *)
Lemma exp_facts x : 0 < exp x /\ 1 + x <= exp x /\ exp x * (1 - x) <= 1.
Proof. auto using exp_pos, exp_ineq1_le, exp_above. Qed.

Lemma exp_monotone x y : x <= y -> exp x <= exp y.
Proof. intros [H%exp_increasing | ->]; lra. Qed.

Lemma exp_below_one x : x <= 0 -> exp x <= 1.
Proof. rewrite <- exp_0; apply exp_monotone. Qed.

Lemma exp_strictly_below_one x : x < 0 -> exp x < 1.
Proof. rewrite <- exp_0; apply exp_increasing. Qed.

Lemma exp_power x n : exp x ^ n = exp (IZR (Z.of_nat n) * x).
Proof.
  rewrite <- INR_IZR_INZ; induction n as [|n IH]; [now rewrite Rmult_0_l, exp_0|].
  rewrite S_INR; cbn [pow]; rewrite IH, <- exp_plus; f_equal; ring.
Qed.

Lemma ln_facts x : 0 < x -> ln x <= x - 1 /\ x - 1 <= x * ln x.
Proof. intro H; pose proof (exp_facts (ln x)) as F; rewrite exp_ln in F; lra. Qed.

Lemma sqrt_facts x : 0 <= x -> 0 <= sqrt x /\ sqrt x * sqrt x = x.
Proof. auto using sqrt_pos, sqrt_sqrt. Qed.

Ltac plainly := first [assumption | lra | nra].
Ltac nonzero := repeat split; first [assumption | lra | apply Rgt_not_eq, exp_pos | apply pow_nonzero; nonzero | nra].

(* That exp of a sum is the product of powers given on the right. *)
Ltac exp_of_a_sum :=
  intros; subst; split_conjunctions; rewrite ?exp_power; cbn [Z.of_nat Pos.of_succ_nat Pos.succ];
  repeat first [rewrite <- exp_Ropp | rewrite <- exp_plus];
  first [apply (f_equal exp) | transitivity (exp 0); [symmetry; apply exp_0 | apply (f_equal exp)]];
  first [unfold Rdiv; ring | field].

Ltac everywhere find :=
  match goal with |- ?goal => find goal | _ : ?hypothesis |- _ => find hypothesis end.

Ltac unless_known fact := lazymatch goal with _ : fact |- _ => fail | _ => idtac end.

(* For the few exponentials of an induction step: equal ones become one, and that of a sum a product. *)
Ltac relate_exponentials :=
  repeat match goal with H : context [exp _] |- _ => revert H end;
  repeat match goal with
         | |- context [exp ?x] =>
             match goal with
             | |- context [exp ?y] =>
                 assert_fails (constr_eq x y);
                 first [ replace (exp x) with (exp y) by (apply f_equal; ring)
                       | match goal with
                         | |- context [exp ?z] =>
                             assert_fails (constr_eq x z);
                             replace (exp x) with (exp y * exp z) by (rewrite <- exp_plus; apply f_equal; ring)
                         end ]
             end
         end;
  intros.

Ltac function_facts :=
  repeat match goal with
         | |- context [exp (ln ?x)] => rewrite (exp_ln x) by plainly
         | |- context [ln (exp ?x)] => rewrite (ln_exp x)
         | |- context [ln (?x * ?y)] => rewrite (ln_mult x y) by plainly
         end;
  repeat match goal with
         | |- context [exp ?x] =>
             match goal with
             | |- context [exp ?y] =>
                 assert_fails (constr_eq x y); unless_known (exp x <= exp y);
                 assert (exp x <= exp y) by (apply exp_monotone; plainly);
                 try assert (exp x < exp y) by (apply exp_increasing; plainly)
             end
         end;
  repeat everywhere ltac:(fun t =>
    match t with
    | context [exp ?x] =>
        pose proof (exp_facts x);
        try assert (exp x <= 1) by (apply exp_below_one; plainly);
        try assert (exp x < 1) by (apply exp_strictly_below_one; plainly);
        try assert (1 + x < exp x) by (apply exp_ineq1; plainly);
        forget (exp x)
    | context [ln ?x] => try (pose proof (ln_facts x ltac:(plainly))); forget (ln x)
    | context [sqrt ?x] => try (pose proof (sqrt_facts x ltac:(plainly))); forget (sqrt x)
    end; split_conjunctions).

Ltac without_extremes :=
  unfold Rabs, Rmin, Rmax in *;
  repeat everywhere ltac:(fun t =>
    match t with
    | context [Rcase_abs ?x] => lazymatch x with context [if _ then _ else _] => fail | _ => destruct (Rcase_abs x) end
    | context [Rle_dec ?x ?y] =>
        lazymatch constr:(x + y) with context [if _ then _ else _] => fail | _ => destruct (Rle_dec x y) end
    end).

(* Each quotient a / b becomes a variable q with a = q b. *)
Ltac without_quotients :=
  repeat everywhere ltac:(fun t =>
    match t with
    | context [?a / ?b] =>
        assert_fails (is_numeral b);
        let nonzero_b := fresh in assert (nonzero_b : b <> 0) by nonzero;
        assert (a = a / b * b) by (unfold Rdiv; now rewrite Rmult_assoc, Rinv_l, Rmult_1_r);
        try (assert (0 < b) by plainly; clear nonzero_b;
             try assert (0 <= a / b) by (apply Rmult_le_pos; [plainly | now apply Rlt_le, Rinv_0_lt_compat]));
        forget (a / b)
    | context [/ ?b] => assert_fails (is_numeral b); replace (/ b) with (1 / b) in * by (unfold Rdiv; ring)
    end).

(* Each equation that gives some variable outright is used to remove it. *)
Ltac solve_equations :=
  repeat match goal with
         | H : ?x = ?y :> R, v : R |- _ =>
             lazymatch constr:(x - y) with context [v] => idtac end;
             lazymatch eval pattern v in (x - y) with
             | ?f _ =>
                 let rest := eval cbv beta in (f 0) in
                 let E := fresh in
                 first [assert (E : v = rest) by (clear - H; lra) | assert (E : v = - rest) by (clear - H; lra)];
                 clear H; ring_simplify in E; subst v
             end
         end.

Ltac by_algebra := lazymatch goal with |- _ = _ => first [unfold Rdiv; ring | field; nonzero] end.

(* Cheap, and enough for an identity. *)
Ltac quick_arithmetic :=
  split_conjunctions; subst;
  first [ by_algebra
        | repeat match goal with H : exp ?x = ?y |- _ =>
            assert (0 < exp x) by apply exp_pos; rewrite H in *; clear H end;
          by_algebra
        | lra ].

Ltac by_intervals :=
  lazymatch goal with
  | |- _ < _ => by_enclosure
  | |- _ > _ => apply Rlt_gt; by_enclosure
  | |- _ <= _ => apply Rlt_le; by_enclosure
  | |- _ >= _ => apply Rle_ge, Rlt_le; by_enclosure
  | |- _ <> _ => apply Rlt_not_eq; by_enclosure
  end.

(* The last way is for a case of `abs`, `min` or `max` that cannot arise. *)
Ltac apart_by_intervals :=
  first [ by_intervals
        | apply not_eq_sym; by_intervals
        | match goal with
          | H : ?t |- _ =>
              lazymatch t with context [exp _] => idtac end;
              lazymatch t with
              | _ < _ => destruct (Rlt_asym _ _ H)
              | _ >= _ => destruct (Rge_not_lt _ _ H)
              | _ <= _ => destruct (Rle_not_lt _ _ H)
              | ~ _ <= _ => destruct H; apply Rlt_le
              end; by_enclosure
          end ].

Ltac by_bernstein := first [apply Rle_ge | idtac]; lazymatch goal with |- _ <= _ =>
    apply le_by_difference; on_a_box end.

(* a / b <= c / d, by the sign of a d - c b. *)
Lemma quotient_not_negative a b : 0 < b -> 0 <= a -> 0 <= a / b.
Proof. intros; apply Rmult_le_pos; auto using Rlt_le, Rinv_0_lt_compat. Qed.

Lemma quotient_of_negatives a b : 0 < - b -> 0 <= - a -> 0 <= a / b.
Proof. intros; replace (a / b) with (- a / - b) by (field; lra); now apply quotient_not_negative. Qed.

Ltac positive_denominator :=
  first [ lra
        | apply Rmult_lt_0_compat; positive_denominator
        | match goal with
          | |- 0 < ?b => assert (0 <= b) by (first [on_a_box | nra]); assert (b <> 0) by nonzero; lra
          end ].

Ltac cross_multiplied finish :=
  first [apply Rle_ge | idtac]; lazymatch goal with |- _ <= _ => apply le_by_difference end;
  field_simplify; [|nonzero..];
  first [apply quotient_not_negative; [positive_denominator|] | apply quotient_of_negatives; [positive_denominator|]];
  first [on_a_box | finish].

Ltac polynomial finish :=
  first [ lra
        | by_bernstein
        | cross_multiplied finish
        | without_quotients; first [lra | nra | solve_equations; first [by_algebra | nra | by_bernstein | finish]]
        | solve_equations; first [by_algebra | nra | without_quotients; subst; nra] ].

Ltac arithmetic finish :=
  split_conjunctions; subst; without_extremes;
  first [ solve [quick_arithmetic]
        | solve [apart_by_intervals]
        | solve [function_facts; subst; first [by_algebra | polynomial finish]]
        | lazymatch goal with |- context [exp _] => idtac end;
          relate_exponentials; function_facts; subst; first [by_algebra | polynomial finish] ].

Ltac by_squares := first [psatz R 2 | psatz R 3 | psatz R 4].
