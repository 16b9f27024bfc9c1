(* What the statements mean. This is the only file that a reader must trust: the others
   hold lemmas and tactics, which Coq checks. *)

From Coq Require Export Reals List Bool.
Export ListNotations.
#[global] Open Scope R_scope.

(* A probability space. An event is any set of outcomes; finite additivity is all that is
   asked, so what is proved holds in every space that a textbook would allow. *)
Class space := {
  outcome : Type;
  P : (outcome -> bool) -> R;
  P_not_negative : forall a, 0 <= P a;
  P_of_everything : P (fun _ => true) = 1;
  P_additive : forall a b, P a = P (fun w => a w && b w) + P (fun w => a w && negb (b w));
}.

Notation event := (outcome -> bool).
Notation event_in Ω := (@outcome Ω -> bool) (only parsing).

(* Sums and products over a list. *)
Fixpoint sum_of {T} (l : list T) (f : T -> R) : R :=
  match l with [] => 0 | x :: rest => f x + sum_of rest f end.
Fixpoint prod_of {T} (l : list T) (f : T -> R) : R :=
  match l with [] => 1 | x :: rest => f x * prod_of rest f end.
Notation "'sum[' e 'for' x 'in' l ]" := (sum_of l (fun x => e)) (x name).
Notation "'prod[' e 'for' x 'in' l ]" := (prod_of l (fun x => e)) (x name).

Definition len {T} (l : list T) : R := INR (length l).

(* The language never takes these of an empty list. *)
Definition minimum (l : list R) : R := fold_right Rmin (hd 0 l) (tl l).
Definition maximum (l : list R) : R := fold_right Rmax (hd 0 l) (tl l).

(* `if` on any claim. The axiom is one of those that Coq's real numbers rest on. *)
Definition ite {T} (c : Prop) (x y : T) : T :=
  if ClassicalDedekindReals.sig_not_dec c then x else y.

Definition floor (x : R) : R := IZR (Int_part x).

(* x ** y. Where that has no value, a statement's hypotheses rule the case out. *)
Definition power (x y : R) : R :=
  ite (floor y = y) (powerRZ x (Int_part y)) (ite (x = 0) 0 (Rpower x y)).

(* Indices, slices and counts. Their arguments are whole numbers, and a statement's hypotheses rule out
   those for which they have no value, so `default` never matters. Lists side by side are `combine`d. *)
Definition natural (x : R) : nat := Z.to_nat (Int_part x).
Definition item {T} (default : T) (l : list T) (index : R) : T := nth (natural index) l default.
Definition slice {T} (l : list T) (start stop : R) : list T := skipn (natural start) (firstn (natural stop) l).

Fixpoint counting (start : R) (n : nat) : list R := match n with O => [] | S m => start :: counting (start + 1) m end.
Definition range (start stop : R) : list R := counting start (natural (stop - start)).

Definition factorial (n : R) : R := prod[ i + 1 for i in range 0 n ].
Definition binomial (n k : R) : R := ite (k < 0) 0 prod[ (n - i) / (i + 1) for i in range 0 k ].

(* The exits of a decision box. *)
Inductive choice := yes | no | skip.

Definition is (x y : choice) : bool :=
  match x, y with yes, yes | no, no | skip, skip => true | _, _ => false end.

(* s is what is left of l when some of its elements are struck out. *)
Inductive sublist {T} : list T -> list T -> Prop :=
| sublist_nil : sublist [] []
| sublist_keep x s l : sublist s l -> sublist (x :: s) (x :: l)
| sublist_skip x s l : sublist s l -> sublist s (x :: l).

Section Events.
  Context {Ω : space}.

  (* Gates. *)
  Definition always : event := fun _ => true.
  Definition never : event := fun _ => false.
  Definition compl (a : event) : event := fun w => negb (a w).
  Definition inter (a b : event) : event := fun w => a w && b w.
  Definition union (a b : event) : event := fun w => a w || b w.
  Definition all_of {T} (l : list T) (f : T -> event) : event := fun w => forallb (fun x => f x w) l.
  Definition any_of {T} (l : list T) (f : T -> event) : event := fun w => existsb (fun x => f x w) l.

  (* Voting gates. An event that is listed twice counts twice. *)
  Fixpoint count (l : list event) (w : outcome) : nat :=
    match l with [] => 0%nat | a :: rest => ((if a w then 1 else 0) + count rest w)%nat end.
  Definition atleast (k : nat) (l : list event) : event := fun w => (k <=? count l w)%nat.
  Definition exactly (k : nat) (l : list event) : event := fun w => (k =? count l w)%nat.
  Definition atleast_real (k : R) (l : list event) : event := fun w => ite (k <= INR (count l w)) true false.
  Definition exactly_real (k : R) (l : list event) : event := fun w => ite (k = INR (count l w)) true false.

  (* A decision box on a failure: it works, it has failed, or it does not matter. *)
  Definition box (x : choice) (failure : event) : event :=
    match x with yes => compl failure | no => failure | skip => always end.

  (* Claims about sets. An outcome of probability 0 still counts. *)
  Definition empty (a : event) : Prop := forall w, a w = false.
  Definition subset (a b : event) : Prop := forall w, a w = true -> b w = true.
  Definition same (a b : event) : Prop := forall w, a w = b w.
  Definition disjoint (l : list event) : Prop := ForallOrdPairs (fun a b => empty (inter a b)) l.

  (* Mutual independence: every sublist multiplies. *)
  Definition multiplies (l : list event) : Prop := P (all_of l (fun a => a)) = prod_of l P.
  Definition independent (l : list event) : Prop := forall s, sublist s l -> multiplies s.

  (* A model's components, each as the list of its states. Each is in exactly one state, they
     are independent of each other, and every combination of their states is an outcome. *)
  Definition two_states (failure : event) : list event := [failure; compl failure].
  Definition components (units : list (list event)) : Prop :=
    (forall states, In states units -> same (exactly 1 states) always) /\
    (forall picked, Forall2 (@In event) picked units ->
       multiplies picked /\ ~ empty (all_of picked (fun a => a))).
End Events.

Infix "∩" := inter (at level 40, left associativity).
Infix "∪" := union (at level 50, left associativity).
Notation all l := (all_of l (fun a => a)).
Notation any l := (any_of l (fun a => a)).
Notation "'all[' e 'for' x 'in' l ]" := (all_of l (fun x => e)) (x name).
Notation "'any[' e 'for' x 'in' l ]" := (any_of l (fun x => e)) (x name).

(* A path is the intersection of its boxes, and a consequence box the union of its paths. *)
Notation path l := (all_of l (fun a => a)) (only parsing).
Notation consequence l := (any_of l (fun a => a)) (only parsing).
