(* Why the rules are sound by which ccdproof's own kernel proves claims for all lengths, and bounds exp and log.
   The comment on each rule names its lemma. The lemmas of the older laws are in the files before this one. *)

From CCD Require Export Indices Arithmetic.

(* Folds. *)
Lemma fold_invariant {T} (Q : R -> R -> Prop) (join join' : R -> R -> R) (f g : T -> R) u v l :
  (forall x y x' y', Q x y -> Q x' y' -> Q (join x x') (join' y y')) -> (forall i, In i l -> Q (f i) (g i)) -> Q u v ->
  Q (fold_right join u (map f l)) (fold_right join' v (map g l)).
Proof. induction l; cbn; auto 7. Qed.

Lemma sum_linear {T} (l : list T) f g c : sum[ f x + c * g x for x in l ] = sum_of l f + c * sum_of l g.
Proof. induction l; cbn; lra. Qed.

Lemma prod_split {T} (l : list T) f g : prod[ f x * g x for x in l ] = prod_of l f * prod_of l g.
Proof. induction l as [|x l IH]; cbn; [|rewrite IH]; ring. Qed.

Lemma extreme_member l x : In x l -> minimum l <= x <= maximum l.
Proof.
  induction l as [|y [|z l] IH]; [easy | intros [-> | []]; cbn; lra |].
  rewrite minimum_cons, maximum_cons by discriminate; unfold Rmin, Rmax; intros [-> | ?%IH]; repeat destruct Rle_dec; lra.
Qed.

(* Integers. *)
Lemma integer_gap m n : IZR m + 1 <= IZR n \/ IZR m = IZR n \/ IZR n + 1 <= IZR m.
Proof. rewrite <- !plus_IZR; destruct (Z.lt_total m n) as [?|[->|?]]; [left | auto | right; right]; apply IZR_le; lia. Qed.

Lemma integer_induction (Q : Z -> R -> Prop) start :
  (forall k, Q start k) -> (forall n k, (start <= n)%Z -> Q n k -> Q n (k - 1) -> Q (n + 1)%Z k) ->
  forall n, (start <= n)%Z -> forall k, Q n k.
Proof. intros base step; apply (Z.le_ind (fun n => forall k, Q n k)); [now intros ? ? -> | easy | intros; unfold Z.succ; auto]. Qed.

Lemma counting_last n : forall start, counting start (S n) = counting start n ++ [start + INR n].
Proof.
  induction n as [|n IH]; intro; [cbn; f_equal; lra|].
  change (counting start (S (S n))) with (start :: counting (start + 1) (S n)); rewrite IH, S_INR; cbn; do 3 f_equal; lra.
Qed.

Lemma sum_sifted f k n :
  sum[ if (i =? k)%nat then f i else 0 for i in seq 0 n ] = if (k <? n)%nat then f k else 0.
Proof.
  induction n as [|n IH]; [easy|]; rewrite seq_S, sum_app, IH; cbn [sum_of Nat.add].
  destruct (Nat.eqb_spec n k), (Nat.ltb_spec k n), (Nat.ltb_spec k (S n)); subst; (lra || lia).
Qed.

Lemma sum_up_to k n : sum[ if (i <=? k)%nat then 1 else 0 for i in seq 0 n ] = INR (Nat.min n (S k)).
Proof.
  induction n as [|n IH]; [easy|]; rewrite seq_S, sum_app, IH; cbn [sum_of Nat.add].
  destruct (Nat.leb_spec n k); [rewrite !Nat.min_l, S_INR by lia | rewrite !Nat.min_r by lia]; lra.
Qed.

Fixpoint choose (n : R) (k : nat) : R := match k with O => 1 | S j => choose n j * ((n - INR j) / (INR j + 1)) end.

Lemma binomial_choose n k : binomial n (INR k) = choose n k.
Proof.
  unfold binomial, range; pose proof (pos_INR k) as K; rewrite ite_false by lra; clear K.
  rewrite (natural_is (Z.of_nat k)), Nat2Z.id by (rewrite INR_IZR_INZ; lra).
  induction k as [|k IH]; [easy|]; rewrite counting_last, prod_app, IH; cbn; rewrite Rplus_0_l; ring.
Qed.

Lemma binomial_pascal n k : choose (n + 1) (S k) = choose n (S k) + choose n k.
Proof.
  induction k as [|k IH]; [cbn; field|]; pose proof (pos_INR k).
  change (choose (n + 1) (S (S k))) with (choose (n + 1) (S k) * ((n + 1 - INR (S k)) / (INR (S k) + 1))).
  rewrite IH; cbn [choose]; rewrite S_INR; field; lra.
Qed.

Lemma binomial_facts n : forall k,
  ((n < k)%nat -> choose (INR n) k = 0) /\ (k = n -> choose (INR n) k = 1) /\ ((k <= n)%nat -> 1 <= choose (INR n) k).
Proof.
  induction n as [|n IH]; intros [|k]; try (cbn [choose]; repeat split; intro; (lra || lia)).
  - repeat split; intro H; try lia; clear H; induction k as [|k IH]; [cbn; lra|].
    change (choose (INR 0) (S k) * ((INR 0 - INR (S k)) / (INR (S k) + 1)) = 0); rewrite IH; ring.
  - rewrite S_INR, binomial_pascal; destruct (IH k) as (A & B & C), (IH (S k)) as (A' & _ & C'); repeat split; intro.
    + rewrite A, A' by lia; ring.
    + rewrite A', B by lia; ring.
    + specialize (C ltac:(lia)); destruct (le_lt_dec (S k) n) as [?%C' | ?%A']; lra.
Qed.

Section Events.
  Context {Ω : space}.

  Lemma all_member {T} (l : list T) f x : In x l -> subset (all_of l f) (f x).
  Proof. intros I w H; now apply (proj1 (forallb_forall _ _) H). Qed.

  Lemma count_le_length l w : (count l w <= length l)%nat.
  Proof. induction l as [|a l IH]; cbn; [|destruct (a w)]; lia. Qed.

  Lemma atleast_len l : atleast (length l) l = all l.
  Proof.
    extensionality w; unfold atleast, all_of; induction l as [|a l IH]; [easy|]; cbn [length count forallb].
    destruct (a w); [exact IH|]; apply Nat.leb_gt; pose proof (count_le_length l w); cbn; lia.
  Qed.

  Lemma votes_ordered j k l : j <= k -> subset (atleast_real k l) (atleast_real j l).
  Proof.
    intros ? w; unfold atleast_real; destruct (Rle_dec k (INR (count l w))); [|now rewrite ite_false].
    intros _; apply ite_true; lra.
  Qed.

  (* What holds of indicators in every outcome holds of probabilities. The induction needs this within any part d. *)
  Definition indicator (a : event) (w : outcome) : R := if a w then 1 else 0.

  Lemma expectation_within (l : list (R * event)) : forall c (d : event),
    (forall w, d w = true -> 0 <= c + sum[ fst t * indicator (snd t) w for t in l ]) ->
    0 <= c * P d + sum[ fst t * P (d ∩ snd t) for t in l ].
  Proof.
    induction l as [|[weight a] l IH]; intros c d H; cbn [sum_of fst snd] in *.
    - destruct (classic (exists w, d w = true)) as [[w ?%H] | none]; [pose proof (P_not_negative d); nra|].
      rewrite P_empty; [lra | intro w; apply not_true_is_false; eauto].
    - assert (inside : 0 <= (c + weight) * P (d ∩ a) + sum[ fst t * P (d ∩ a ∩ snd t) for t in l ]).
      { apply IH; intros w [D%H A]%andb_prop; unfold indicator at 1 in D; rewrite A in D; lra. }
      assert (outside : 0 <= c * P (d ∩ compl a) + sum[ fst t * P (d ∩ compl a ∩ snd t) for t in l ]).
      { apply IH; intros w [D%H A%negb_true_iff]%andb_prop; unfold indicator at 1 in D; rewrite A in D; lra. }
      rewrite (P_split d a), (sum_ext l _ (fun t => fst t * P (d ∩ a ∩ snd t) + 1 * (fst t * P (d ∩ compl a ∩ snd t)))).
      + rewrite sum_linear; lra.
      + intros [x b] _; cbn; rewrite (P_split (d ∩ b) a).
        replace (d ∩ b ∩ a) with (d ∩ a ∩ b) by by_outcomes.
        replace (d ∩ b ∩ compl a) with (d ∩ compl a ∩ b) by by_outcomes; ring.
  Qed.

  Lemma by_expectation c (l : list (R * event)) :
    (forall w, 0 <= c + sum[ fst t * indicator (snd t) w for t in l ]) -> 0 <= c + sum[ fst t * P (snd t) for t in l ].
  Proof. intro H; rewrite <- (Rmult_1_r c), <- P_always; now apply (expectation_within l c always). Qed.
End Events.

(* exp and log. *)
Lemma exp_of_multiples (l : list (nat * R)) :
  exp sum[ INR (fst t) * snd t for t in l ] = prod[ exp (snd t) ^ fst t for t in l ].
Proof. induction l as [|t l IH]; cbn; [apply exp_0 | now rewrite exp_plus, IH, exp_power, INR_IZR_INZ]. Qed.

Lemma exp_relation (above below : list (nat * R)) :
  sum[ INR (fst t) * snd t for t in above ] < sum[ INR (fst t) * snd t for t in below ] <->
  prod[ exp (snd t) ^ fst t for t in above ] < prod[ exp (snd t) ^ fst t for t in below ].
Proof. rewrite <- !exp_of_multiples; split; [apply exp_increasing | apply exp_lt_inv]. Qed.

Lemma exp_convex a b : exp a * (1 + (b - a)) <= exp b.
Proof.
  replace (exp b) with (exp a * exp (b - a)) by (rewrite <- exp_plus; f_equal; ring).
  pose proof (exp_pos a); pose proof (exp_ineq1_le (b - a)); nra.
Qed.

(* If a function is 0 at 0, and its slope has the sign of x^n, then it has the sign of x^(n + 1). *)
Lemma sign_from_slope f slope n x :
  f 0 = 0 -> x <> 0 -> (forall c, Rmin 0 x <= c -> derivable_pt_lim f c (slope c)) ->
  (forall c, Rmin 0 x <= c -> c <> 0 -> 0 < c ^ n * slope c) -> 0 < x ^ S n * f x.
Proof.
  intros start away derivative sign; pose proof (Rmin_l 0 x); pose proof (Rmin_r 0 x).
  assert (exists c, f x = slope c * x /\ 0 < x * c /\ Rmin 0 x <= c) as (c & -> & side & inside).
  { destruct (Rlt_dec 0 x); [destruct (MVT_cor2 f slope 0 x) as (c & ?) | destruct (MVT_cor2 f slope x 0) as (c & ?)];
      try lra; try (intros; apply derivative; lra); exists c; nra. }
  specialize (sign c inside ltac:(nra)); apply (pow_lt _ n) in side; rewrite Rpow_mult_distr in side.
  assert (0 < x ^ n * slope c) by (destruct (Rlt_dec 0 (c ^ n)); [assert (0 < x ^ n) by nra | assert (x ^ n < 0) by nra]; nra).
  assert (0 < x * x) by nra; cbn [pow]; nra.
Qed.

Fixpoint series (coefficient : nat -> R) (n : nat) (x : R) : R :=
  match n with O => coefficient O | S m => series coefficient m x + coefficient n * x ^ n end.

Lemma series_at_0 a n : series a n 0 = a O.
Proof. induction n; cbn; lra. Qed.

Lemma series_slope a n x : derivable_pt_lim (series a (S n)) x (series (fun k => a (S k) * INR (S k)) n x).
Proof.
  assert (term : forall k, derivable_pt_lim (fun x => a (S k) * x ^ S k) x (a (S k) * INR (S k) * x ^ k)).
  { intro k; rewrite Rmult_assoc; apply (derivable_pt_lim_scal (fun x => x ^ S k)), derivable_pt_lim_pow. }
  induction n as [|n IH]; [|apply (derivable_pt_lim_plus _ _ _ _ _ IH (term (S n)))].
  replace (series _ 0 x) with (0 + a 1%nat * INR 1 * x ^ 0) by (cbn; ring).
  apply (derivable_pt_lim_plus _ _ _ _ _ (derivable_pt_lim_const (a O) x) (term O)).
Qed.

Lemma series_ext a b n x : (forall k, a k = b k) -> series a n x = series b n x.
Proof. intro E; induction n; cbn; congruence. Qed.

Lemma exp_taylor n : forall x, x <> 0 -> 0 < x ^ S n * (exp x - series (fun k => / INR (fact k)) n x).
Proof.
  set (a := fun k => / INR (fact k)); assert (first : a O = 1) by apply Rinv_1.
  induction n as [|n IH]; intros x ?.
  - cbn [series pow]; rewrite first, <- exp_0 at 1; pose proof (exp_increasing 0 x); pose proof (exp_increasing x 0).
    rewrite exp_0 in *; destruct (Rlt_dec 0 x); [assert (1 < exp x) by auto | assert (exp x < 1) by (auto with real; lra)]; nra.
  - apply (sign_from_slope (fun x => exp x - series a (S n) x) (fun x => exp x - series a n x)); auto.
    + rewrite series_at_0, exp_0; lra.
    + intros c _; apply (derivable_pt_lim_minus _ _ _ _ _ (derivable_pt_lim_exp c)).
      rewrite (series_ext a (fun k => a (S k) * INR (S k))); [apply series_slope|].
      intro k; unfold a; rewrite fact_simpl, mult_INR; field; auto using INR_fact_neq_0, not_0_INR.
Qed.

Lemma ln_taylor n u : -1 < u -> u <> 0 ->
  0 < u ^ S (S n) * ((-1) ^ S n * (ln (1 + u) - series (fun k => if k then 0 else - (-1) ^ k / INR k) (S n) u)).
Proof.
  set (a := fun k : nat => if k then 0 else _); intros above away.
  assert (inside : forall c, Rmin 0 u <= c -> 0 < 1 + c) by (unfold Rmin; destruct Rle_dec; intros; lra).
  apply (sign_from_slope (fun u => (-1) ^ S n * (ln (1 + u) - series a (S n) u)) (fun c => c ^ S n / (1 + c))); auto.
  - rewrite series_at_0, Rplus_0_r, ln_1; cbn; ring.
  - intros c C%inside.
    replace (c ^ S n / (1 + c)) with ((-1) ^ S n * (/ (1 + c) * (0 + 1) - series (fun k => a (S k) * INR (S k)) n c)).
    + apply (derivable_pt_lim_scal (fun u => ln (1 + u) - series a (S n) u)).
      apply (derivable_pt_lim_minus (fun u => ln (1 + u))); [|apply series_slope].
      apply (derivable_pt_lim_comp (fun u => 1 + u) ln); [|now apply derivable_pt_lim_ln].
      apply (derivable_pt_lim_plus _ _ _ _ _ (derivable_pt_lim_const 1 c) (derivable_pt_lim_id c)).
    + rewrite (series_ext _ (pow (-1))) by (intro k; unfold a; cbn [pow]; field; auto using not_0_INR).
      assert (E : series (pow (-1)) n c = (1 - (-1) ^ S n * c ^ S n) / (1 + c)).
      { induction n as [|m IH]; cbn [series]; [|rewrite IH]; cbn [pow]; field; lra. }
      assert (square : (-1) ^ S n * (-1) ^ S n = 1) by (rewrite <- Rpow_mult_distr, <- (pow1 (S n)); f_equal; lra).
      rewrite E; transitivity ((-1) ^ S n * (-1) ^ S n * c ^ S n / (1 + c)); [|rewrite square]; field; lra.
  - intros c C%inside nonzero; apply (pow_nonzero _ (S n)) in nonzero; apply Rinv_0_lt_compat in C.
    assert (0 < c ^ S n * c ^ S n) by nra; unfold Rdiv; nra.
Qed.
