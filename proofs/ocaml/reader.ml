(* Reads a problem and its certificate from standard input, and runs the proved checker on them.

   It prints "accepted" and exits with 0, or prints the broken conditions and exits with 1. Bad input
   exits with 2. The input has one word on each line, in the order in which the functions below read them.
   Integers are hexadecimal, a rational is N or N/D, and a list is its length and then its items. *)

module P = Proved

let line = ref 0

let fail expected =
  Printf.eprintf "line %d: expected %s\n" !line expected;
  exit 2

let word () =
  incr line;
  try input_line stdin with End_of_file -> fail "more input"

(* The proof takes Coq's types at their word: an N is not negative, and a denominator is positive. *)
let natural text =
  let is_digit = function '0' .. '9' | 'a' .. 'f' -> true | _ -> false in
  if text <> "" && String.for_all is_digit text then Z.of_string_base 16 text else fail "a hexadecimal number"

let signed text =
  if text <> "" && text.[0] = '-' then Z.neg (natural (String.sub text 1 (String.length text - 1)))
  else natural text

let fraction text =
  match String.split_on_char '/' text with
  | [ top ] -> { P.qnum = signed top; qden = Z.one }
  | [ top; bottom ] ->
      let qden = natural bottom in
      if Z.sign qden > 0 then { P.qnum = signed top; qden } else fail "a positive denominator"
  | _ -> fail "N or N/D"

let index () = natural (word ())
let integer () = signed (word ())
let rational () = fraction (word ())
let bound () = match word () with "none" -> None | text -> Some (fraction text)

let list item () =
  let rec take left items = if Z.sign left = 0 then List.rev items else take (Z.pred left) (item () :: items) in
  take (index ()) []

(* OCaml does not fix the order in which it evaluates arguments, so each read has a [let] of its own. *)
let pair first second combine () =
  let a = first () in
  let b = second () in
  combine a b

let interval = pair bound bound (fun lower upper -> { P.lower; upper })
let column = pair rational interval (fun cost bounds -> { P.cost; bounds })
let entry = pair index rational (fun j a -> P.Entry (j, a))
let row = pair (list entry) interval (fun entries range -> { P.entries; range })

let problem () =
  let maximize = match word () with "maximize" -> true | "minimize" -> false | _ -> fail "maximize or minimize" in
  let constant = rational () in
  pair (list column) (list row) (fun columns rows -> { P.maximize; constant; columns; rows }) ()

(* Over one denominator, no sum needs a long gcd. A fault here could only spoil the certificate. *)
let vector () =
  let values = list rational () in
  let widen common v = if Z.divisible common v.P.qden then common else Z.lcm common v.P.qden in
  let qden = List.fold_left widen Z.one values in
  List.rev (List.rev_map (fun v -> { P.qnum = Z.mul v.P.qnum (Z.divexact qden v.P.qden); qden }) values)

let terms = list (pair integer integer (fun k a -> P.Term (k, a)))

let node () =
  match word () with
  | "branch" -> pair terms integer (fun split k -> P.Branch (split, k)) ()
  | "lemma" -> pair terms integer (fun terms bound -> P.LemmaNode (terms, bound)) ()
  | "leaf" ->
      let weight = integer () in
      (* Extraction gives the name Leaf to the empty trie. *)
      pair terms terms (fun y path -> P.Leaf0 (weight, y, path)) ()
  | _ -> fail "branch, lemma or leaf"

let certificate () =
  match word () with
  | "Optimal" ->
      let claimed = Some (rational ()) in
      pair vector vector (fun x y -> P.Linear (P.Optimal (x, y, claimed))) ()
  | "Infeasible" -> P.Linear (P.Infeasible (vector ()))
  | "Unbounded" -> pair vector vector (fun x ray -> P.Linear (P.Unbounded (x, ray))) ()
  | "IntegerOptimal" ->
      let claimed = Some (rational ()) in
      pair vector (list node) (fun x tree -> P.IntegerOptimal (x, tree, claimed)) ()
  | "IntegerInfeasible" -> P.IntegerInfeasible (list node ())
  | _ -> fail "a kind of certificate"

let name = function
  | P.Shape -> "shape"
  | P.PrimalFeasibility -> "primal feasibility"
  | P.DualFeasibility -> "dual feasibility"
  | P.ComplementarySlackness -> "complementary slackness"
  | P.ObjectiveValue -> "objective value"
  | P.Contradiction -> "contradiction"
  | P.OpenRay -> "open ray"
  | P.ImprovingRay -> "improving ray"
  | P.Integrality -> "integrality"
  | P.ObjectiveBound -> "objective bound"

let () =
  let p = problem () in
  let integers = list index () in
  let c = certificate () in
  incr line;
  (match input_line stdin with exception End_of_file -> () | _ -> fail "the end of the input");
  match P.check_integer p integers c with
  | [] -> print_endline "accepted"
  | broken ->
      List.iter (fun condition -> print_endline (name condition)) (List.sort_uniq compare broken);
      exit 1
