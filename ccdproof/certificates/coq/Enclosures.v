(* Interval arithmetic in fixed point, for claims about numbers that involve exp. *)

From CCD Require Export Laws.

Definition scale : Z := 2 ^ 136.
Definition real_of (n : Z) : R := IZR n / IZR scale.
Definition interval := option (Z * Z).
Definition encloses (i : interval) (x : R) : Prop :=
  match i with Some (low, high) => real_of low <= x <= real_of high | None => True end.

Lemma scale_positive : 0 < IZR scale.
Proof. now apply IZR_lt. Qed.

Lemma real_of_le n m : (n <= m)%Z -> real_of n <= real_of m.
Proof. intros H%IZR_le; apply Rmult_le_compat_r; auto; apply Rlt_le, Rinv_0_lt_compat, scale_positive. Qed.

Lemma real_of_0 : real_of 0 = 0.
Proof. apply Rmult_0_l. Qed.

Lemma real_of_positive n : (0 < n)%Z -> 0 < real_of n.
Proof. intros H%IZR_lt; apply Rdiv_lt_0_compat; auto using scale_positive. Qed.

Lemma around_right n d : (0 < d)%Z -> real_of (n / d) <= real_of n / IZR d <= real_of (n / d + 1).
Proof.
  intro D; pose proof (Z.mul_div_le n d D) as L%IZR_le; pose proof (Z.mul_succ_div_gt n d D) as U%IZR_lt.
  apply IZR_lt in D; unfold Z.succ in U; rewrite mult_IZR in L, U; pose proof scale_positive; unfold real_of.
  replace (IZR n / IZR scale / IZR d) with (IZR n / IZR d / IZR scale) by (field; lra).
  assert (IZR n = IZR n / IZR d * IZR d) by (field; lra).
  split; apply Rmult_le_compat_r; auto using Rlt_le, Rinv_0_lt_compat; nra.
Qed.

Definition i_integer (n : Z) : interval := Some (n * scale, n * scale)%Z.

Lemma encloses_integer n : encloses (i_integer n) (IZR n).
Proof. pose proof scale_positive; unfold encloses, i_integer, real_of; rewrite mult_IZR; split; right; field; lra. Qed.

Definition lift (f : Z -> Z -> Z -> Z -> Z * Z) (i j : interval) : interval :=
  match i, j with Some (a, b), Some (c, d) => Some (f a b c d) | _, _ => None end.

Definition i_between := lift (fun a _ _ d => (a, d)).

Lemma encloses_between i j low high x :
  low <= x -> x <= high -> encloses i low -> encloses j high -> encloses (i_between i j) x.
Proof. destruct i as [[]|], j as [[]|]; cbn; lra. Qed.

Definition i_plus := lift (fun a b c d => (a + c, b + d)%Z).

Lemma encloses_plus i j x y : encloses i x -> encloses j y -> encloses (i_plus i j) (x + y).
Proof. destruct i as [[]|], j as [[]|]; cbn; auto; unfold real_of; rewrite !plus_IZR; lra. Qed.

Definition i_opp (i : interval) : interval := match i with Some (a, b) => Some (- b, - a)%Z | None => None end.

Lemma encloses_opp i x : encloses i x -> encloses (i_opp i) (- x).
Proof. destruct i as [[]|]; cbn; auto; unfold real_of; rewrite !opp_IZR; lra. Qed.

Definition i_mult := lift (fun a b c d =>
  let '(ac, ad, bc, bd) := (a * c, a * d, b * c, b * d)%Z in
  (Z.shiftr (Z.min (Z.min ac ad) (Z.min bc bd)) 136, Z.shiftr (Z.max (Z.max ac ad) (Z.max bc bd)) 136 + 1)%Z).

Lemma shift_is_division n : Z.shiftr n 136 = (n / scale)%Z.
Proof. now apply Z.shiftr_div_pow2. Qed.

Lemma real_of_product n m : real_of n * real_of m = real_of (n * m) / IZR scale.
Proof. pose proof scale_positive; unfold real_of; rewrite mult_IZR; field; lra. Qed.

Lemma below_product k n m : (k <= n * m)%Z -> real_of (k / scale) <= real_of n * real_of m.
Proof.
  intro; rewrite real_of_product; eapply Rle_trans; [|now apply around_right].
  now apply real_of_le, Z.div_le_mono.
Qed.

Lemma above_product k n m : (n * m <= k)%Z -> real_of n * real_of m <= real_of (k / scale + 1).
Proof.
  intro; rewrite real_of_product; eapply Rle_trans; [now apply around_right|].
  now apply real_of_le, Zplus_le_compat_r, Z.div_le_mono.
Qed.

Lemma affine_between low high a b x y :
  a <= x <= b -> low <= a * y <= high -> low <= b * y <= high -> low <= x * y <= high.
Proof. destruct (Rle_dec 0 y); nra. Qed.

Lemma encloses_mult i j x y : encloses i x -> encloses j y -> encloses (i_mult i j) (x * y).
Proof.
  destruct i as [[a b]|], j as [[c d]|]; try easy; unfold encloses, i_mult, lift; rewrite !shift_is_division;
      intros X Y.
  apply (affine_between _ _ _ _ _ _ X); rewrite Rmult_comm; apply (affine_between _ _ _ _ _ _ Y);
    rewrite Rmult_comm; (split; [apply below_product | apply above_product]); lia.
Qed.

Definition i_inv (i : interval) : interval :=
  match i with
  | Some (a, b) => if (0 <? a)%Z && (0 <? b)%Z then Some (scale * scale / b, scale * scale / a + 1)%Z else None
  | None => None
  end.

Lemma encloses_inv i x : encloses i x -> encloses (i_inv i) (/ x).
Proof.
  destruct i as [[a b]|]; [|easy]; unfold i_inv.
  destruct (Z.ltb_spec 0 a) as [A|], (Z.ltb_spec 0 b) as [B|]; try easy; intros [L U].
  assert (E : forall n, (0 < n)%Z -> real_of (scale * scale) / IZR n = / real_of n).
  { intros n N%IZR_lt; pose proof scale_positive; unfold real_of; rewrite mult_IZR; field; lra. }
  pose proof (real_of_positive a A); split.
  - eapply Rle_trans; [now apply around_right|]; rewrite E by assumption; apply Rinv_le_contravar; lra.
  - eapply Rle_trans; [|now apply around_right]; rewrite E by assumption; apply Rinv_le_contravar; lra.
Qed.

Fixpoint i_pow (i : interval) (n : nat) : interval :=
  match n with O => i_integer 1 | S m => i_mult i (i_pow i m) end.

Lemma encloses_pow i x n : encloses i x -> encloses (i_pow i n) (x ^ n).
Proof. intro; induction n; [apply encloses_integer | now apply encloses_mult]. Qed.

(* exp x is exp (x / 2) squared, and near 0 it lies between 1 + x and 1 / (1 - x). *)
Definition i_half (i : interval) := i_mult i (i_inv (i_integer 2)).

Fixpoint i_exp (halvings : nat) (i : interval) : interval :=
  match halvings with
  | O => match i_inv (i_plus (i_integer 1) (i_opp i)) with
         | Some above => i_between (i_plus (i_integer 1) i) (Some above)
         | None => None
         end
  | S n => let root := i_exp n (i_half i) in i_mult root root
  end.

Lemma exp_above x : exp x * (1 - x) <= 1.
Proof.
  pose proof (exp_ineq1_le (- x)); pose proof (exp_pos x).
  assert (exp x * exp (- x) = 1) by (rewrite <- exp_plus, Rplus_opp_r; apply exp_0); nra.
Qed.

Lemma inverse_positive i x above : encloses i x -> i_inv i = Some above -> 0 < x.
Proof.
  destruct i as [[a b]|]; [|easy]; unfold i_inv; destruct (Z.ltb_spec 0 a) as [A%real_of_positive|]; [|easy].
  cbn [encloses]; lra.
Qed.

Lemma encloses_exp n : forall i x, encloses i x -> encloses (i_exp n i) (exp x).
Proof.
  induction n as [|n IH]; intros i x H; cbn [i_exp].
  - assert (D := encloses_plus _ _ _ _ (encloses_integer 1) (encloses_opp _ _ H)).
    destruct i_inv as [above|] eqn:E; [rewrite <- E | easy]; pose proof (inverse_positive _ _ _ D E).
    apply (encloses_between _ _ (1 + x) (/ (1 + - x)));
        auto using exp_ineq1_le, encloses_inv, encloses_plus, encloses_integer.
    pose proof (exp_above x); apply (Rmult_le_reg_r (1 + - x)); [|rewrite Rinv_l]; lra.
  - replace x with (x * / 2 + x * / 2) by field; rewrite exp_plus.
    apply encloses_mult; apply IH, encloses_mult, encloses_inv, encloses_integer; assumption.
Qed.

Definition i_sqrt (i : interval) : interval :=
  match i with
  | Some (a, b) => if (0 <=? a)%Z && (0 <=? b)%Z then Some (Z.sqrt (a * scale), Z.sqrt (b * scale) + 1)%Z else None
  | None => None
  end.

Lemma encloses_sqrt i x : encloses i x -> encloses (i_sqrt i) (sqrt x).
Proof.
  destruct i as [[a b]|]; [|easy]; unfold i_sqrt.
  destruct (Z.leb_spec 0 a), (Z.leb_spec 0 b); try easy; intros [L U]; cbn [andb encloses].
  assert (root : forall n, (0 <= n)%Z -> real_of n = sqrt (real_of (n * n) / IZR scale)).
  { intros n N%real_of_le; rewrite real_of_0 in N; now rewrite <- real_of_product, sqrt_square. }
  assert (scaled : forall n, real_of (n * scale) / IZR scale = real_of n).
  { intro; pose proof scale_positive; unfold real_of; rewrite mult_IZR; field; lra. }
  assert (S : (0 < scale)%Z) by easy; pose proof (Rinv_0_lt_compat _ scale_positive).
  destruct (Z.sqrt_spec (a * scale)) as [below%real_of_le _]; [nia|].
  destruct (Z.sqrt_spec (b * scale)) as [_ above%Z.lt_le_incl%real_of_le]; [nia|]; unfold Z.succ in above.
  pose proof (Z.sqrt_nonneg (b * scale)); rewrite <- scaled in L, U.
  split; (rewrite root by (apply Z.sqrt_nonneg || lia)); apply sqrt_le_1_alt; unfold Rdiv in *; nra.
Qed.

Definition is_positive (i : interval) := match i with Some (a, _) => (0 <? a)%Z | None => false end.

Lemma less_by_enclosure i x y : encloses i (y + - x) -> is_positive i = true -> x < y.
Proof. destruct i as [[a b]|]; [|easy]; cbn; intros H A%Z.ltb_lt%real_of_positive; lra. Qed.

Lemma encloses_computed i j x : i = j -> encloses i x -> encloses j x.
Proof. now intros <-. Qed.

(* A proof that an interval, not yet computed, encloses x. *)
(* Proves `encloses ?i x`. *)
Ltac enclose :=
  lazymatch goal with
  | |- encloses _ ?x =>
      lazymatch x with
      | IZR _ => simple apply encloses_integer
      | _ + _ => simple eapply encloses_plus; enclose
      | _ * _ => simple eapply encloses_mult; enclose
      | - _ => simple eapply encloses_opp; enclose
      | / _ => simple eapply encloses_inv; enclose
      | _ ^ _ => simple eapply encloses_pow; enclose
      | sqrt _ => simple eapply encloses_sqrt; enclose
      | _ => lazymatch goal with H : encloses _ x |- _ => exact H end
      end
  end.

(* Computes an enclosure of x once, for all its uses. *)
Ltac note_enclosure x prove_it :=
  lazymatch goal with
  | _ : encloses _ x |- _ => fail
  | _ => eassert (encloses _ x) by (simple eapply encloses_computed; [ | prove_it; enclose]; vm_compute; reflexivity)
  end.

(* x < y, where each is built from constants and from numbers that hypotheses give a range. *)
Ltac by_enclosure :=
  unfold Rminus, Rdiv in *;
  repeat match goal with
         | L : _ <= ?x, U : ?x <= _ |- _ => is_var x; note_enclosure x ltac:(eapply (encloses_between _ _ _ _ _ L U))
         | |- context [exp ?x] => note_enclosure (exp x) ltac:(simple eapply (encloses_exp 64))
         end;
  simple eapply less_by_enclosure; [enclose | vm_compute; reflexivity].
