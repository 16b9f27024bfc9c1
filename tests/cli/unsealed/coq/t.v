(* t

   theorem t { given a: event show P(a) <= 1 } *)

From CCD Require Import Tactics Finite.

Definition statement : Prop :=
  forall (Ω : space) (a : event_in Ω),
    P a <= 1.

Theorem certificate : statement.
Proof.
  intros Ω a; cbv zeta; begin.
  all: conclude.
Qed.

Print Assumptions certificate.
