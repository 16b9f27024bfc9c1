(* root

   theorem root { given x: number assume x * x == 2 show x < 0 expect refuted } *)

From CCD Require Import Tactics Finite.

Definition statement : Prop :=
  forall (Ω : space) (x : R),
    x * x = 2 ->
    x < 0.

(* No certificate: the counterexample has irrational values. *)
