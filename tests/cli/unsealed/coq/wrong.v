(* wrong

   theorem wrong { given a: event show P(a) < 1 expect refuted } *)

From CCD Require Import Tactics Finite.

Definition statement : Prop :=
  forall (Ω : space) (a : event_in Ω),
    P a < 1.

Definition rows : table row 1 :=
  ((1%N, [0]%nat), (0%N, []%nat)).

Lemma total : has_weight 1 rows.
Proof. compute_it. Qed.

Theorem certificate : ~ statement.
Proof.
  pose (Ω := tabulated rows total).
  pose (occurs := numbered rows : nat -> @outcome Ω -> bool).
  intro claimed; refute Ω (claimed Ω (occurs 0%nat)).
Qed.

Print Assumptions certificate.
