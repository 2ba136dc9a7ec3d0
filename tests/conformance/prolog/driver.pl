% Loads one program and runs its goals. It prints a line `NAME ANSWER` for each, or else `rejected`.
:- module(driver, [main/0]).
:- use_module(library(clpfd), []).
:- use_module(library(lists), []).
:- use_module(library(dif), []).

:- dynamic rejected/0.
:- multifile user:message_hook/3.
user:message_hook(_, error, _) :- assertz(rejected).
user:message_hook(_, warning, _).

main :-
    current_prolog_flag(argv, Arguments),
    lists:last(Arguments, File),
    load_files(user:File, []),
    (   rejected
    ->  writeln(rejected)
    ;   forall(goal(File, Module:Name), (answer(Module:Name, Answer), format("~w ~w~n", [Name, Answer])))
    ).

goal(File, Module:Name) :-
    ( source_file_property(File, module(Module)) -> true ; Module = user ),
    current_predicate(Module:Name/0),
    sub_atom(Name, 0, _, _, ff).

% An error, a long search and a success that leaves constraints behind all decide nothing.
answer(Goal, Answer) :-
    catch(call_with_inference_limit(call_residue_vars(Goal, Residue), 200000, Result), _, Result = error),
    !,
    ( ( Result == true ; Result == ! ), Residue == [] -> Answer = true ; Answer = undecided ).
answer(_, false).
