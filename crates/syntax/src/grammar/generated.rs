// auto-generated: "lalrpop 0.23.2"
// sha3: edd35118da671d0bbc285ca732fa8f486951d48300208c6cd8cf6bac9fd3a7e8
// features: 
use crate::builder::{Builder, Mark};
use crate::error::Fault;
use crate::token::{Run, Token, WordId};
#[allow(unused_extern_crates)]
extern crate lalrpop_util as __lalrpop_util;
#[allow(unused_imports)]
use self::__lalrpop_util::state_machine as __state_machine;
#[allow(unused_extern_crates)]
extern crate alloc;

#[rustfmt::skip]
#[allow(explicit_outlives_requirements, non_snake_case, non_camel_case_types, unused_mut, unused_variables, unused_imports, unused_parens, clippy::needless_lifetimes, clippy::type_complexity, clippy::needless_return, clippy::too_many_arguments, clippy::match_single_binding, clippy::clone_on_copy, clippy::unit_arg)]
mod __parse__Clause {

    use crate::builder::{Builder, Mark};
    use crate::error::Fault;
    use crate::token::{Run, Token, WordId};
    #[allow(unused_extern_crates)]
    extern crate lalrpop_util as __lalrpop_util;
    #[allow(unused_imports)]
    use self::__lalrpop_util::state_machine as __state_machine;
    #[allow(unused_extern_crates)]
    extern crate alloc;
    use super::__ToTriple;
    #[allow(dead_code)]
    pub(crate) enum __Symbol<>
     {
        Variant0(Run),
        Variant1(WordId),
        Variant2(Token),
        Variant3(u32),
        Variant4(Mark),
        Variant5(()),
        Variant6(Option<()>),
    }
    const __ACTION: &[i8] = &[
        // State 0
        26, 0, 6, 25, 0, 0, 0, 4, 0, 0, 5, 0, 7, 0, 8, 0,
        // State 1
        30, 0, 11, 25, 0, 0, 0, 9, 10, 0, 5, 0, 7, 0, 8, 29,
        // State 2
        26, 0, 6, 25, 0, 0, 0, 4, 0, 0, 5, 0, 7, 33, 8, 0,
        // State 3
        26, 0, 6, 25, 0, 0, 0, 4, 0, 0, 5, 0, 7, 0, 8, 0,
        // State 4
        26, 36, 6, 25, 0, 0, 0, 4, 0, 0, 5, 35, 7, 0, 8, 0,
        // State 5
        26, 36, 6, 25, 0, 0, 0, 4, 0, 38, 5, 0, 7, 0, 8, 0,
        // State 6
        26, 36, 6, 25, 0, 0, 0, 4, 0, 0, 5, 0, 7, 40, 8, 0,
        // State 7
        26, 0, 6, 25, 0, 0, 0, 4, 0, 0, 5, 0, 7, 0, 8, 0,
        // State 8
        26, 0, 6, 25, 0, 0, 0, 4, 0, 0, 5, 0, 7, 0, 8, 0,
        // State 9
        26, 36, 6, 25, 0, 0, 0, 4, 0, 0, 5, 0, 7, 0, 8, 0,
        // State 10
        26, 36, 6, 25, 0, 0, 0, 4, 0, 43, 5, 0, 7, 0, 8, 0,
        // State 11
        30, 0, 11, 25, 0, -22, 0, 9, 10, 0, 5, 0, 7, -22, 8, 0,
        // State 12
        30, 0, 11, 25, 0, 0, 0, 9, 10, 45, 5, 0, 7, 0, 8, 0,
        // State 13
        30, 0, 11, 25, 0, -3, -3, 9, 10, -3, 5, -3, 7, -3, 8, 0,
        // State 14
        30, 0, 11, 25, 49, 0, 0, 9, 10, 0, 5, 0, 7, 0, 8, 0,
        // State 15
        30, 0, 11, 25, 0, 0, 0, 9, 10, 50, 5, 0, 7, 0, 8, 0,
        // State 16
        26, 0, 6, 25, 0, 0, 0, 4, 0, 0, 5, 0, 7, 0, 8, 0,
        // State 17
        26, 54, 6, 25, 0, 0, 0, 4, 0, 0, 5, 0, 7, 0, 8, 0,
        // State 18
        26, 0, 6, 25, 0, 0, 0, 4, 0, 0, 5, 0, 7, 0, 8, 0,
        // State 19
        30, 0, 11, 25, 0, -5, -5, 9, 10, -5, 5, -5, 7, -5, 8, 0,
        // State 20
        30, 0, 11, 25, 0, 0, 0, 9, 10, 0, 5, 55, 7, 0, 8, 0,
        // State 21
        -32, 0, -32, -32, -32, -32, -32, -32, -32, -32, -32, -32, -32, -32, -32, -32,
        // State 22
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        // State 23
        -31, 0, -31, -31, -31, -31, -31, -31, -31, -31, -31, -31, -31, -31, -31, -31,
        // State 24
        -40, 0, -40, -40, 0, 0, 0, -40, 0, 0, -40, 0, -40, -40, -40, 0,
        // State 25
        -27, 0, -27, -27, -27, -27, -27, -27, -27, -27, -27, -27, -27, -27, -27, -27,
        // State 26
        -38, 0, -38, -38, -38, -38, -38, -38, -38, -38, -38, -38, -38, -38, -38, -38,
        // State 27
        -37, 0, -37, -37, -37, -37, -37, -37, -37, -37, -37, -37, -37, -37, -37, -37,
        // State 28
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        // State 29
        -33, 0, -33, -33, -33, -33, -33, -33, -33, -33, -33, -33, -33, -33, -33, -33,
        // State 30
        0, 0, 0, 0, 0, -23, 0, 0, 0, 0, 0, 0, 0, -23, 0, 0,
        // State 31
        0, 0, 0, 0, 0, 17, 0, 0, 0, 0, 0, 0, 0, 44, 0, 0,
        // State 32
        -10, 0, -10, -10, -10, -10, -10, -10, -10, -10, -10, -10, -10, -10, -10, -10,
        // State 33
        0, 0, 0, 0, 0, 18, 19, 0, 0, 0, 0, 46, 0, 0, 0, 0,
        // State 34
        -19, 0, -19, -19, -19, -19, -19, -19, -19, -19, -19, -19, -19, -19, -19, -19,
        // State 35
        0, 0, 0, 0, 0, -4, -4, 0, 0, -4, 0, -4, 0, -4, 0, 0,
        // State 36
        0, 0, 0, 0, 0, 18, 0, 0, 0, 47, 0, 0, 0, 0, 0, 0,
        // State 37
        -30, 0, -30, -30, -30, -30, -30, -30, -30, -30, -30, -30, -30, -30, -30, -30,
        // State 38
        0, 0, 0, 0, 0, 18, 0, 0, 0, 0, 0, 0, 0, 48, 0, 0,
        // State 39
        -7, 0, -7, -7, -7, -7, -7, -7, -7, -7, -7, -7, -7, -7, -7, -7,
        // State 40
        0, 0, 0, 0, 0, 18, 0, 0, 0, 51, 0, 0, 0, 0, 0, 0,
        // State 41
        0, 0, 0, 0, 0, 18, 0, 0, 0, 52, 0, 0, 0, 0, 0, 0,
        // State 42
        -36, 0, -36, -36, -36, -36, -36, -36, -36, -36, -36, -36, -36, -36, -36, -36,
        // State 43
        -9, 0, -9, -9, -9, -9, -9, -9, -9, -9, -9, -9, -9, -9, -9, -9,
        // State 44
        -28, 0, -28, -28, -28, -28, -28, -28, -28, -28, -28, -28, -28, -28, -28, -28,
        // State 45
        -20, 0, -20, -20, -20, -20, -20, -20, -20, -20, -20, -20, -20, -20, -20, -20,
        // State 46
        -29, 0, -29, -29, -29, -29, -29, -29, -29, -29, -29, -29, -29, -29, -29, -29,
        // State 47
        -8, 0, -8, -8, -8, -8, -8, -8, -8, -8, -8, -8, -8, -8, -8, -8,
        // State 48
        -11, 0, -11, -11, -11, -11, -11, -11, -11, -11, -11, -11, -11, -11, -11, -11,
        // State 49
        -34, 0, -34, -34, -34, -34, -34, -34, -34, -34, -34, -34, -34, -34, -34, -34,
        // State 50
        -39, 0, -39, -39, -39, -39, -39, -39, -39, -39, -39, -39, -39, -39, -39, -39,
        // State 51
        -35, 0, -35, -35, -35, -35, -35, -35, -35, -35, -35, -35, -35, -35, -35, -35,
        // State 52
        0, 0, 0, 0, 0, -24, 0, 0, 0, 0, 0, 0, 0, -24, 0, 0,
        // State 53
        0, 0, 0, 0, 0, -6, -6, 0, 0, -6, 0, -6, 0, -6, 0, 0,
        // State 54
        -21, 0, -21, -21, -21, -21, -21, -21, -21, -21, -21, -21, -21, -21, -21, -21,
    ];
    fn __action(state: i8, integer: usize) -> i8 {
        __ACTION[(state as usize) * 16 + integer]
    }
    const __EOF_ACTION: &[i8] = &[
        // State 0
        0,
        // State 1
        0,
        // State 2
        0,
        // State 3
        0,
        // State 4
        0,
        // State 5
        0,
        // State 6
        0,
        // State 7
        0,
        // State 8
        0,
        // State 9
        0,
        // State 10
        0,
        // State 11
        0,
        // State 12
        0,
        // State 13
        0,
        // State 14
        0,
        // State 15
        0,
        // State 16
        0,
        // State 17
        0,
        // State 18
        0,
        // State 19
        0,
        // State 20
        0,
        // State 21
        0,
        // State 22
        -42,
        // State 23
        0,
        // State 24
        0,
        // State 25
        0,
        // State 26
        0,
        // State 27
        0,
        // State 28
        -12,
        // State 29
        0,
        // State 30
        0,
        // State 31
        0,
        // State 32
        0,
        // State 33
        0,
        // State 34
        0,
        // State 35
        0,
        // State 36
        0,
        // State 37
        0,
        // State 38
        0,
        // State 39
        0,
        // State 40
        0,
        // State 41
        0,
        // State 42
        0,
        // State 43
        0,
        // State 44
        0,
        // State 45
        0,
        // State 46
        0,
        // State 47
        0,
        // State 48
        0,
        // State 49
        0,
        // State 50
        0,
        // State 51
        0,
        // State 52
        0,
        // State 53
        0,
        // State 54
        0,
    ];
    fn __goto(state: i8, nt: usize) -> i8 {
        match nt {
            1 => match state {
                5 => 36,
                6 => 38,
                9 => 40,
                10 => 41,
                _ => 33,
            },
            2 => match state {
                1 | 11..=15 | 19..=20 => 26,
                _ => 21,
            },
            3 => 22,
            5 => match state {
                1 | 11..=15 | 19..=20 => 27,
                _ => 23,
            },
            6 => match state {
                16 => 52,
                _ => 30,
            },
            7 => 31,
            9 => match state {
                0 => 1,
                3 => 12,
                4..=6 | 9..=10 => 13,
                7 => 14,
                8 => 15,
                17 => 19,
                18 => 20,
                _ => 11,
            },
            10 => 2,
            _ => 0,
        }
    }
    #[allow(clippy::needless_raw_string_hashes)]
    const __TERMINAL: &[&str] = &[
        r###"Words"###,
        r###"PlainArguments"###,
        r###""name(""###,
        r###""tag{""###,
        r###""||text|}""###,
        r###"",""###,
        r###""|""###,
        r###""(""###,
        r###""apply(""###,
        r###"")""###,
        r###""[""###,
        r###""]""###,
        r###""{""###,
        r###""}""###,
        r###""{|""###,
        r###"".""###,
    ];
    fn __expected_tokens(__state: i8) -> alloc::vec::Vec<alloc::string::String> {
        __TERMINAL.iter().enumerate().filter_map(|(index, terminal)| {
            let next_state = __action(__state, index);
            if next_state == 0 {
                None
            } else {
                Some(alloc::string::ToString::to_string(terminal))
            }
        }).collect()
    }
    fn __expected_tokens_from_states<
        'b,
        '__1,
    >(
        __states: &[i8],
        _: core::marker::PhantomData<(&'b ())>,
    ) -> alloc::vec::Vec<alloc::string::String>
    where
        'b: '__1,
    {
        __TERMINAL.iter().enumerate().filter_map(|(index, terminal)| {
            if __accepts(None, __states, Some(index), core::marker::PhantomData::<(&())>) {
                Some(alloc::string::ToString::to_string(terminal))
            } else {
                None
            }
        }).collect()
    }
    struct __StateMachine<'b, '__1>
    where 'b: '__1
    {
        build: &'__1 mut Builder<'b>,
        __phantom: core::marker::PhantomData<(&'b ())>,
    }
    impl<'b, '__1> __state_machine::ParserDefinition for __StateMachine<'b, '__1>
    where 'b: '__1
    {
        type Location = ();
        type Error = Fault;
        type Token = Token;
        type TokenIndex = usize;
        type Symbol = __Symbol<>;
        type Success = Mark;
        type StateIndex = i8;
        type Action = i8;
        type ReduceIndex = i8;
        type NonterminalIndex = usize;

        #[inline]
        fn start_location(&self) -> Self::Location {
              Default::default()
        }

        #[inline]
        fn start_state(&self) -> Self::StateIndex {
              0
        }

        #[inline]
        fn token_to_index(&self, token: &Self::Token) -> Option<usize> {
            __token_to_integer(token, core::marker::PhantomData::<(&())>)
        }

        #[inline]
        fn action(&self, state: i8, integer: usize) -> i8 {
            __action(state, integer)
        }

        #[inline]
        fn error_action(&self, state: i8) -> i8 {
            __action(state, 16 - 1)
        }

        #[inline]
        fn eof_action(&self, state: i8) -> i8 {
            __EOF_ACTION[state as usize]
        }

        #[inline]
        fn goto(&self, state: i8, nt: usize) -> i8 {
            __goto(state, nt)
        }

        fn token_to_symbol(&self, token_index: usize, token: Self::Token) -> Self::Symbol {
            __token_to_symbol(token_index, token, core::marker::PhantomData::<(&())>)
        }

        fn expected_tokens(&self, state: i8) -> alloc::vec::Vec<alloc::string::String> {
            __expected_tokens(state)
        }

        fn expected_tokens_from_states(&self, states: &[i8]) -> alloc::vec::Vec<alloc::string::String> {
            __expected_tokens_from_states(states, core::marker::PhantomData::<(&())>)
        }

        #[inline]
        fn uses_error_recovery(&self) -> bool {
            false
        }

        #[inline]
        fn error_recovery_symbol(
            &self,
            recovery: __state_machine::ErrorRecovery<Self>,
        ) -> Self::Symbol {
            panic!("error recovery not enabled for this grammar")
        }

        fn reduce(
            &mut self,
            action: i8,
            start_location: Option<&Self::Location>,
            states: &mut alloc::vec::Vec<i8>,
            symbols: &mut alloc::vec::Vec<__state_machine::SymbolTriple<Self>>,
        ) -> Option<__state_machine::ParseResult<Self>> {
            __reduce(
                self.build,
                action,
                start_location,
                states,
                symbols,
                core::marker::PhantomData::<(&())>,
            )
        }

        fn simulate_reduce(&self, action: i8) -> __state_machine::SimulatedReduce<Self> {
            __simulate_reduce(action, core::marker::PhantomData::<(&())>)
        }
    }
    fn __token_to_integer<
        'b,
    >(
        __token: &Token,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> Option<usize>
    {
        #[warn(unused_variables)]
        match __token {
            Token::Words(_) if true => Some(0),
            Token::PlainArguments(_) if true => Some(1),
            Token::Functor(_) if true => Some(2),
            Token::DictOpen(_) if true => Some(3),
            Token::QuasiText(_) if true => Some(4),
            Token::Separator(_) if true => Some(5),
            Token::Tail(_) if true => Some(6),
            Token::Open(_) if true => Some(7),
            Token::ApplyOpen(_) if true => Some(8),
            Token::Close(_) if true => Some(9),
            Token::ListOpen(_) if true => Some(10),
            Token::ListClose(_) if true => Some(11),
            Token::BraceOpen(_) if true => Some(12),
            Token::BraceClose(_) if true => Some(13),
            Token::QuasiOpen(_) if true => Some(14),
            Token::Stop if true => Some(15),
            _ => None,
        }
    }
    fn __token_to_symbol<
        'b,
    >(
        __token_index: usize,
        __token: Token,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> __Symbol<>
    {
        #[allow(clippy::manual_range_patterns)]match __token_index {
            0 | 1 => match __token {
                Token::Words(__tok0) | Token::PlainArguments(__tok0) if true => __Symbol::Variant0(__tok0),
                _ => unreachable!(),
            },
            2 | 3 | 4 => match __token {
                Token::Functor(__tok0) | Token::DictOpen(__tok0) | Token::QuasiText(__tok0) if true => __Symbol::Variant1(__tok0),
                _ => unreachable!(),
            },
            5 | 6 | 8 | 15 => __Symbol::Variant2(__token),
            7 | 9 | 10 | 11 | 12 | 13 | 14 => match __token {
                Token::Open(__tok0) | Token::Close(__tok0) | Token::ListOpen(__tok0) | Token::ListClose(__tok0) | Token::BraceOpen(__tok0) | Token::BraceClose(__tok0) | Token::QuasiOpen(__tok0) if true => __Symbol::Variant3(__tok0),
                _ => unreachable!(),
            },
            _ => unreachable!(),
        }
    }
    fn __simulate_reduce<
        'b,
        '__1,
    >(
        __reduce_index: i8,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> __state_machine::SimulatedReduce<__StateMachine<'b, '__1>>
    where
        'b: '__1,
    {
        match __reduce_index {
            0 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 0,
                }
            }
            1 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 0,
                }
            }
            2 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 1,
                }
            }
            3 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 1,
                }
            }
            4 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 1,
                }
            }
            5 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 1,
                }
            }
            6 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 2,
                }
            }
            7 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 2,
                }
            }
            8 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 2,
                }
            }
            9 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 2,
                }
            }
            10 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 2,
                }
            }
            11 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 3,
                }
            }
            12 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 4,
                }
            }
            13 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 4,
                }
            }
            14 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 4,
                }
            }
            15 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 4,
                }
            }
            16 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 4,
                }
            }
            17 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 4,
                }
            }
            18 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 5,
                }
            }
            19 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 5,
                }
            }
            20 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 5,
                    nonterminal_produced: 5,
                }
            }
            21 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 6,
                }
            }
            22 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 7,
                }
            }
            23 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 7,
                }
            }
            24 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 8,
                }
            }
            25 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 0,
                    nonterminal_produced: 8,
                }
            }
            26 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 9,
                }
            }
            27 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 9,
                }
            }
            28 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 9,
                }
            }
            29 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 9,
                }
            }
            30 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 9,
                }
            }
            31 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 9,
                }
            }
            32 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 9,
                }
            }
            33 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 4,
                    nonterminal_produced: 9,
                }
            }
            34 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 4,
                    nonterminal_produced: 9,
                }
            }
            35 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 9,
                }
            }
            36 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 9,
                }
            }
            37 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 9,
                }
            }
            38 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 4,
                    nonterminal_produced: 9,
                }
            }
            39 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 10,
                }
            }
            40 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 11,
                }
            }
            41 => __state_machine::SimulatedReduce::Accept,
            _ => panic!("invalid reduction index {__reduce_index}")
        }
    }
    pub(crate) struct ClauseParser {
        _priv: (),
    }

    impl Default for ClauseParser { fn default() -> Self { Self::new() } }
    impl ClauseParser {
        pub(crate) fn new() -> ClauseParser {
            ClauseParser {
                _priv: (),
            }
        }

        #[allow(dead_code)]
        pub(crate) fn parse<
            'b,
            __TOKEN: __ToTriple<'b, >,
            __TOKENS: IntoIterator<Item=__TOKEN>,
        >(
            &self,
            build: &mut Builder<'b>,
            __tokens0: __TOKENS,
        ) -> Result<Mark, __lalrpop_util::ParseError<(), Token, Fault>>
        {
            let __tokens = __tokens0.into_iter();
            let mut __tokens = __tokens.map(|t| __ToTriple::to_triple(t));
            __state_machine::Parser::drive(
                __StateMachine {
                    build,
                    __phantom: core::marker::PhantomData::<(&())>,
                },
                __tokens,
            )
        }
    }
    fn __accepts<
        'b,
        '__1,
    >(
        __error_state: Option<i8>,
        __states: &[i8],
        __opt_integer: Option<usize>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> bool
    where
        'b: '__1,
    {
        let mut __states = __states.to_vec();
        __states.extend(__error_state);
        loop {
            let mut __states_len = __states.len();
            let __top = __states[__states_len - 1];
            let __action = match __opt_integer {
                None => __EOF_ACTION[__top as usize],
                Some(__integer) => __action(__top, __integer),
            };
            if __action == 0 { return false; }
            if __action > 0 { return true; }
            let (__to_pop, __nt) = match __simulate_reduce(-(__action + 1), core::marker::PhantomData::<(&())>) {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop, nonterminal_produced
                } => (states_to_pop, nonterminal_produced),
                __state_machine::SimulatedReduce::Accept => return true,
            };
            __states_len -= __to_pop;
            __states.truncate(__states_len);
            let __top = __states[__states_len - 1];
            let __next_state = __goto(__top, __nt);
            __states.push(__next_state);
        }
    }
    fn __reduce<
        'b,
    >(
        build: &mut Builder<'b>,
        __action: i8,
        __lookahead_start: Option<&()>,
        __states: &mut alloc::vec::Vec<i8>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> Option<Result<Mark,__lalrpop_util::ParseError<(), Token, Fault>>>
    {
        let (__pop_states, __nonterminal) = match __action {
            0 => {
                // Argument = Sequence => ActionFn(29);
                let __sym0 = __pop_Variant4(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym0.2.clone();
                let __nt = match super::__action29::<>(build, __sym0) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (1, 0)
            }
            1 => {
                __reduce1(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            2 => {
                // Arguments = Sequence => ActionFn(34);
                let __sym0 = __pop_Variant4(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym0.2.clone();
                let __nt = match super::__action34::<>(build, __sym0) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (1, 1)
            }
            3 => {
                __reduce3(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            4 => {
                // Arguments = Arguments, ",", Sequence => ActionFn(36);
                assert!(__symbols.len() >= 3);
                let __sym2 = __pop_Variant4(__symbols);
                let __sym1 = __pop_Variant2(__symbols);
                let __sym0 = __pop_Variant4(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym2.2.clone();
                let __nt = match super::__action36::<>(build, __sym0, __sym1, __sym2) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (3, 1)
            }
            5 => {
                __reduce5(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            6 => {
                __reduce6(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            7 => {
                // Braced = "{", Arguments, "}" => ActionFn(16);
                assert!(__symbols.len() >= 3);
                let __sym2 = __pop_Variant3(__symbols);
                let __sym1 = __pop_Variant4(__symbols);
                let __sym0 = __pop_Variant3(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym2.2.clone();
                let __nt = match super::__action16::<>(build, __sym0, __sym1, __sym2) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (3, 2)
            }
            8 => {
                // Braced = Tag, Pairs, "}" => ActionFn(50);
                assert!(__symbols.len() >= 3);
                let __sym2 = __pop_Variant3(__symbols);
                let __sym1 = __pop_Variant5(__symbols);
                let __sym0 = __pop_Variant4(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym2.2.clone();
                let __nt = match super::__action50::<>(build, __sym0, __sym1, __sym2) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (3, 2)
            }
            9 => {
                // Braced = Tag, "}" => ActionFn(51);
                assert!(__symbols.len() >= 2);
                let __sym1 = __pop_Variant3(__symbols);
                let __sym0 = __pop_Variant4(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym1.2.clone();
                let __nt = match super::__action51::<>(build, __sym0, __sym1) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (2, 2)
            }
            10 => {
                // Braced = "{|", Sequence, "||text|}" => ActionFn(30);
                assert!(__symbols.len() >= 3);
                let __sym2 = __pop_Variant1(__symbols);
                let __sym1 = __pop_Variant4(__symbols);
                let __sym0 = __pop_Variant3(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym2.2.clone();
                let __nt = match super::__action30::<>(build, __sym0, __sym1, __sym2) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (3, 2)
            }
            11 => {
                // Clause = Sequence, "." => ActionFn(31);
                assert!(__symbols.len() >= 2);
                let __sym1 = __pop_Variant2(__symbols);
                let __sym0 = __pop_Variant4(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym1.2.clone();
                let __nt = match super::__action31::<>(build, __sym0, __sym1) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (2, 3)
            }
            12 => {
                __reduce12(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            13 => {
                // Item = "(", Sequence, ")" => ActionFn(32);
                assert!(__symbols.len() >= 3);
                let __sym2 = __pop_Variant3(__symbols);
                let __sym1 = __pop_Variant4(__symbols);
                let __sym0 = __pop_Variant3(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym2.2.clone();
                let __nt = match super::__action32::<>(build, __sym0, __sym1, __sym2) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (3, 4)
            }
            14 => {
                // Item = "name(", Arguments, ")" => ActionFn(8);
                assert!(__symbols.len() >= 3);
                let __sym2 = __pop_Variant3(__symbols);
                let __sym1 = __pop_Variant4(__symbols);
                let __sym0 = __pop_Variant1(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym2.2.clone();
                let __nt = match super::__action8::<>(build, __sym0, __sym1, __sym2) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (3, 4)
            }
            15 => {
                // Item = "name(", ")" => ActionFn(9);
                assert!(__symbols.len() >= 2);
                let __sym1 = __pop_Variant3(__symbols);
                let __sym0 = __pop_Variant1(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym1.2.clone();
                let __nt = match super::__action9::<>(build, __sym0, __sym1) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (2, 4)
            }
            16 => {
                __reduce16(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            17 => {
                __reduce17(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            18 => {
                __reduce18(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            19 => {
                // List = "[", Arguments, "]" => ActionFn(13);
                assert!(__symbols.len() >= 3);
                let __sym2 = __pop_Variant3(__symbols);
                let __sym1 = __pop_Variant4(__symbols);
                let __sym0 = __pop_Variant3(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym2.2.clone();
                let __nt = match super::__action13::<>(build, __sym0, __sym1, __sym2) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (3, 5)
            }
            20 => {
                // List = "[", Arguments, "|", Sequence, "]" => ActionFn(33);
                assert!(__symbols.len() >= 5);
                let __sym4 = __pop_Variant3(__symbols);
                let __sym3 = __pop_Variant4(__symbols);
                let __sym2 = __pop_Variant2(__symbols);
                let __sym1 = __pop_Variant4(__symbols);
                let __sym0 = __pop_Variant3(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym4.2.clone();
                let __nt = match super::__action33::<>(build, __sym0, __sym1, __sym2, __sym3, __sym4) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (5, 5)
            }
            21 => {
                // Pair = Sequence => ActionFn(26);
                let __sym0 = __pop_Variant4(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym0.2.clone();
                let __nt = match super::__action26::<>(build, __sym0) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant5(__nt), __end));
                (1, 6)
            }
            22 => {
                __reduce22(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            23 => {
                __reduce23(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            24 => {
                __reduce24(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            25 => {
                __reduce25(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            26 => {
                __reduce26(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            27 => {
                // Sequence = "(", Sequence, ")" => ActionFn(39);
                assert!(__symbols.len() >= 3);
                let __sym2 = __pop_Variant3(__symbols);
                let __sym1 = __pop_Variant4(__symbols);
                let __sym0 = __pop_Variant3(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym2.2.clone();
                let __nt = match super::__action39::<>(build, __sym0, __sym1, __sym2) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (3, 9)
            }
            28 => {
                // Sequence = "name(", Arguments, ")" => ActionFn(40);
                assert!(__symbols.len() >= 3);
                let __sym2 = __pop_Variant3(__symbols);
                let __sym1 = __pop_Variant4(__symbols);
                let __sym0 = __pop_Variant1(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym2.2.clone();
                let __nt = match super::__action40::<>(build, __sym0, __sym1, __sym2) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (3, 9)
            }
            29 => {
                // Sequence = "name(", ")" => ActionFn(41);
                assert!(__symbols.len() >= 2);
                let __sym1 = __pop_Variant3(__symbols);
                let __sym0 = __pop_Variant1(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym1.2.clone();
                let __nt = match super::__action41::<>(build, __sym0, __sym1) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (2, 9)
            }
            30 => {
                __reduce30(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            31 => {
                __reduce31(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            32 => {
                __reduce32(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            33 => {
                // Sequence = Sequence, "(", Sequence, ")" => ActionFn(45);
                assert!(__symbols.len() >= 4);
                let __sym3 = __pop_Variant3(__symbols);
                let __sym2 = __pop_Variant4(__symbols);
                let __sym1 = __pop_Variant3(__symbols);
                let __sym0 = __pop_Variant4(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym3.2.clone();
                let __nt = match super::__action45::<>(build, __sym0, __sym1, __sym2, __sym3) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (4, 9)
            }
            34 => {
                // Sequence = Sequence, "name(", Arguments, ")" => ActionFn(46);
                assert!(__symbols.len() >= 4);
                let __sym3 = __pop_Variant3(__symbols);
                let __sym2 = __pop_Variant4(__symbols);
                let __sym1 = __pop_Variant1(__symbols);
                let __sym0 = __pop_Variant4(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym3.2.clone();
                let __nt = match super::__action46::<>(build, __sym0, __sym1, __sym2, __sym3) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (4, 9)
            }
            35 => {
                // Sequence = Sequence, "name(", ")" => ActionFn(47);
                assert!(__symbols.len() >= 3);
                let __sym2 = __pop_Variant3(__symbols);
                let __sym1 = __pop_Variant1(__symbols);
                let __sym0 = __pop_Variant4(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym2.2.clone();
                let __nt = match super::__action47::<>(build, __sym0, __sym1, __sym2) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (3, 9)
            }
            36 => {
                __reduce36(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            37 => {
                __reduce37(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            38 => {
                // Sequence = Sequence, "apply(", Arguments, ")" => ActionFn(5);
                assert!(__symbols.len() >= 4);
                let __sym3 = __pop_Variant3(__symbols);
                let __sym2 = __pop_Variant4(__symbols);
                let __sym1 = __pop_Variant2(__symbols);
                let __sym0 = __pop_Variant4(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym3.2.clone();
                let __nt = match super::__action5::<>(build, __sym0, __sym1, __sym2, __sym3) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (4, 9)
            }
            39 => {
                __reduce39(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            40 => {
                // Term = Sequence => ActionFn(2);
                let __sym0 = __pop_Variant4(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym0.2.clone();
                let __nt = match super::__action2::<>(build, __sym0) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant4(__nt), __end));
                (1, 11)
            }
            41 => {
                // __Clause = Clause => ActionFn(0);
                let __sym0 = __pop_Variant4(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym0.2.clone();
                let __nt = super::__action0::<>(build, __sym0);
                return Some(Ok(__nt));
            }
            _ => panic!("invalid action code {__action}")
        };
        let __states_len = __states.len();
        __states.truncate(__states_len - __pop_states);
        let __state = *__states.last().unwrap();
        let __next_state = __goto(__state, __nonterminal);
        __states.push(__next_state);
        None
    }
    #[inline(never)]
    fn __symbol_type_mismatch() -> ! {
        panic!("symbol type mismatch")
    }
    fn __pop_Variant5<
    >(
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>
    ) -> ((), (), ())
     {
        match __symbols.pop() {
            Some((__l, __Symbol::Variant5(__v), __r)) => (__l, __v, __r),
            _ => __symbol_type_mismatch()
        }
    }
    fn __pop_Variant4<
    >(
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>
    ) -> ((), Mark, ())
     {
        match __symbols.pop() {
            Some((__l, __Symbol::Variant4(__v), __r)) => (__l, __v, __r),
            _ => __symbol_type_mismatch()
        }
    }
    fn __pop_Variant6<
    >(
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>
    ) -> ((), Option<()>, ())
     {
        match __symbols.pop() {
            Some((__l, __Symbol::Variant6(__v), __r)) => (__l, __v, __r),
            _ => __symbol_type_mismatch()
        }
    }
    fn __pop_Variant0<
    >(
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>
    ) -> ((), Run, ())
     {
        match __symbols.pop() {
            Some((__l, __Symbol::Variant0(__v), __r)) => (__l, __v, __r),
            _ => __symbol_type_mismatch()
        }
    }
    fn __pop_Variant2<
    >(
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>
    ) -> ((), Token, ())
     {
        match __symbols.pop() {
            Some((__l, __Symbol::Variant2(__v), __r)) => (__l, __v, __r),
            _ => __symbol_type_mismatch()
        }
    }
    fn __pop_Variant1<
    >(
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>
    ) -> ((), WordId, ())
     {
        match __symbols.pop() {
            Some((__l, __Symbol::Variant1(__v), __r)) => (__l, __v, __r),
            _ => __symbol_type_mismatch()
        }
    }
    fn __pop_Variant3<
    >(
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>
    ) -> ((), u32, ())
     {
        match __symbols.pop() {
            Some((__l, __Symbol::Variant3(__v), __r)) => (__l, __v, __r),
            _ => __symbol_type_mismatch()
        }
    }
    fn __reduce1<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Argument = PlainArguments => ActionFn(22);
        let __sym0 = __pop_Variant0(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action22::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant4(__nt), __end));
        (1, 0)
    }
    fn __reduce3<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Arguments = PlainArguments => ActionFn(35);
        let __sym0 = __pop_Variant0(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action35::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant4(__nt), __end));
        (1, 1)
    }
    fn __reduce5<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Arguments = Arguments, ",", PlainArguments => ActionFn(37);
        assert!(__symbols.len() >= 3);
        let __sym2 = __pop_Variant0(__symbols);
        let __sym1 = __pop_Variant2(__symbols);
        let __sym0 = __pop_Variant4(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym2.2.clone();
        let __nt = super::__action37::<>(build, __sym0, __sym1, __sym2);
        __symbols.push((__start, __Symbol::Variant4(__nt), __end));
        (3, 1)
    }
    fn __reduce6<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Braced = "{", "}" => ActionFn(15);
        assert!(__symbols.len() >= 2);
        let __sym1 = __pop_Variant3(__symbols);
        let __sym0 = __pop_Variant3(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym1.2.clone();
        let __nt = super::__action15::<>(build, __sym0, __sym1);
        __symbols.push((__start, __Symbol::Variant4(__nt), __end));
        (2, 2)
    }
    fn __reduce12<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Item = Words => ActionFn(6);
        let __sym0 = __pop_Variant0(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action6::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant4(__nt), __end));
        (1, 4)
    }
    fn __reduce16<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Item = List => ActionFn(10);
        let __sym0 = __pop_Variant4(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action10::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant4(__nt), __end));
        (1, 4)
    }
    fn __reduce17<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Item = Braced => ActionFn(11);
        let __sym0 = __pop_Variant4(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action11::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant4(__nt), __end));
        (1, 4)
    }
    fn __reduce18<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // List = "[", "]" => ActionFn(12);
        assert!(__symbols.len() >= 2);
        let __sym1 = __pop_Variant3(__symbols);
        let __sym0 = __pop_Variant3(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym1.2.clone();
        let __nt = super::__action12::<>(build, __sym0, __sym1);
        __symbols.push((__start, __Symbol::Variant4(__nt), __end));
        (2, 5)
    }
    fn __reduce22<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Pairs = Pair => ActionFn(24);
        let __sym0 = __pop_Variant5(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action24::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant5(__nt), __end));
        (1, 7)
    }
    fn __reduce23<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Pairs = Pairs, ",", Pair => ActionFn(25);
        assert!(__symbols.len() >= 3);
        let __sym2 = __pop_Variant5(__symbols);
        let __sym1 = __pop_Variant2(__symbols);
        let __sym0 = __pop_Variant5(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym2.2.clone();
        let __nt = super::__action25::<>(build, __sym0, __sym1, __sym2);
        __symbols.push((__start, __Symbol::Variant5(__nt), __end));
        (3, 7)
    }
    fn __reduce24<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Pairs? = Pairs => ActionFn(27);
        let __sym0 = __pop_Variant5(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action27::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant6(__nt), __end));
        (1, 8)
    }
    fn __reduce25<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Pairs? =  => ActionFn(28);
        let __start = __lookahead_start.cloned().or_else(|| __symbols.last().map(|s| s.2.clone())).unwrap_or_default();
        let __end = __start.clone();
        let __nt = super::__action28::<>(build, &__start, &__end);
        __symbols.push((__start, __Symbol::Variant6(__nt), __end));
        (0, 8)
    }
    fn __reduce26<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Sequence = Words => ActionFn(38);
        let __sym0 = __pop_Variant0(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action38::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant4(__nt), __end));
        (1, 9)
    }
    fn __reduce30<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Sequence = List => ActionFn(42);
        let __sym0 = __pop_Variant4(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action42::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant4(__nt), __end));
        (1, 9)
    }
    fn __reduce31<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Sequence = Braced => ActionFn(43);
        let __sym0 = __pop_Variant4(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action43::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant4(__nt), __end));
        (1, 9)
    }
    fn __reduce32<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Sequence = Sequence, Words => ActionFn(44);
        assert!(__symbols.len() >= 2);
        let __sym1 = __pop_Variant0(__symbols);
        let __sym0 = __pop_Variant4(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym1.2.clone();
        let __nt = super::__action44::<>(build, __sym0, __sym1);
        __symbols.push((__start, __Symbol::Variant4(__nt), __end));
        (2, 9)
    }
    fn __reduce36<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Sequence = Sequence, List => ActionFn(48);
        assert!(__symbols.len() >= 2);
        let __sym1 = __pop_Variant4(__symbols);
        let __sym0 = __pop_Variant4(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym1.2.clone();
        let __nt = super::__action48::<>(build, __sym0, __sym1);
        __symbols.push((__start, __Symbol::Variant4(__nt), __end));
        (2, 9)
    }
    fn __reduce37<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Sequence = Sequence, Braced => ActionFn(49);
        assert!(__symbols.len() >= 2);
        let __sym1 = __pop_Variant4(__symbols);
        let __sym0 = __pop_Variant4(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym1.2.clone();
        let __nt = super::__action49::<>(build, __sym0, __sym1);
        __symbols.push((__start, __Symbol::Variant4(__nt), __end));
        (2, 9)
    }
    fn __reduce39<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Tag = "tag{" => ActionFn(23);
        let __sym0 = __pop_Variant1(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action23::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant4(__nt), __end));
        (1, 10)
    }
}
#[allow(unused_imports)]
pub(crate) use self::__parse__Clause::ClauseParser;

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action0<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), Mark, ()),
) -> Mark
{
    __0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action1<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), Mark, ()),
    (_, _, _): ((), Token, ()),
) -> Mark
{
    __0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action2<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), Mark, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    Ok(build.resolve(__0)?)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action3<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), Mark, ()),
) -> Mark
{
    __0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action4<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), Mark, ()),
    (_, _, _): ((), Mark, ()),
) -> Mark
{
    __0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action5<
    'b,
>(
    build: &mut Builder<'b>,
    (_, start, _): ((), Mark, ()),
    (_, _, _): ((), Token, ()),
    (_, arguments, _): ((), Mark, ()),
    (_, end, _): ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    {
        build.apply(arguments, end)?;
        Ok(start)
    }
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action6<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), Run, ()),
) -> Mark
{
    build.words(__0)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action7<
    'b,
>(
    build: &mut Builder<'b>,
    (_, start, _): ((), u32, ()),
    (_, term, _): ((), Mark, ()),
    (_, end, _): ((), u32, ()),
) -> Mark
{
    build.parenthesize(start, term, end)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action8<
    'b,
>(
    build: &mut Builder<'b>,
    (_, name, _): ((), WordId, ()),
    (_, arguments, _): ((), Mark, ()),
    (_, end, _): ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    Ok(build.compound(name, arguments, end)?)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action9<
    'b,
>(
    build: &mut Builder<'b>,
    (_, name, _): ((), WordId, ()),
    (_, end, _): ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    Ok(build.compound(name, build.mark(), end)?)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action10<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), Mark, ()),
) -> Mark
{
    __0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action11<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), Mark, ()),
) -> Mark
{
    __0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action12<
    'b,
>(
    build: &mut Builder<'b>,
    (_, start, _): ((), u32, ()),
    (_, end, _): ((), u32, ()),
) -> Mark
{
    build.empty_list(start, end)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action13<
    'b,
>(
    build: &mut Builder<'b>,
    (_, start, _): ((), u32, ()),
    (_, elements, _): ((), Mark, ()),
    (_, end, _): ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    Ok(build.list(start, elements, false, end)?)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action14<
    'b,
>(
    build: &mut Builder<'b>,
    (_, start, _): ((), u32, ()),
    (_, elements, _): ((), Mark, ()),
    (_, _, _): ((), Token, ()),
    (_, _, _): ((), Mark, ()),
    (_, end, _): ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    {
        Ok(build.list(start, elements, true, end)?)
    }
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action15<
    'b,
>(
    build: &mut Builder<'b>,
    (_, start, _): ((), u32, ()),
    (_, end, _): ((), u32, ()),
) -> Mark
{
    build.empty_braces(start, end)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action16<
    'b,
>(
    build: &mut Builder<'b>,
    (_, start, _): ((), u32, ()),
    (_, arguments, _): ((), Mark, ()),
    (_, end, _): ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    Ok(build.braces(start, arguments, end)?)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action17<
    'b,
>(
    build: &mut Builder<'b>,
    (_, tag, _): ((), Mark, ()),
    (_, _, _): ((), Option<()>, ()),
    (_, end, _): ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    Ok(build.dict(tag, end)?)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action18<
    'b,
>(
    build: &mut Builder<'b>,
    (_, start, _): ((), u32, ()),
    (_, syntax, _): ((), Mark, ()),
    (_, text, _): ((), WordId, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    Ok(build.quasi_quotation(start, syntax, text)?)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action19<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), Mark, ()),
) -> Mark
{
    __0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action20<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), Mark, ()),
    (_, _, _): ((), Token, ()),
    (_, _, _): ((), Mark, ()),
) -> Mark
{
    __0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action21<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), Mark, ()),
) -> Mark
{
    __0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action22<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), Run, ()),
) -> Mark
{
    build.words(__0)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action23<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), WordId, ()),
) -> Mark
{
    build.tag(__0)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action24<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), (), ()),
)
{
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action25<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), (), ()),
    (_, __1, _): ((), Token, ()),
    (_, __2, _): ((), (), ()),
)
{
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action26<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), Mark, ()),
) -> Result<(),__lalrpop_util::ParseError<(),Token,Fault>>
{
    Ok(build.pair(__0)?)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action27<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), (), ()),
) -> Option<()>
{
    Some(__0)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action28<
    'b,
>(
    build: &mut Builder<'b>,
    __lookbehind: &(),
    __lookahead: &(),
) -> Option<()>
{
    None
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action29<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action2(
        build,
        __0,
    )?;
    let __temp0 = (__start0, __temp0, __end0);
    Ok(__action21(
        build,
        __temp0,
    ))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action30<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), u32, ()),
    __1: ((), Mark, ()),
    __2: ((), WordId, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __1.0.clone();
    let __end0 = __1.2.clone();
    let __temp0 = __action2(
        build,
        __1,
    )?;
    let __temp0 = (__start0, __temp0, __end0);
    __action18(
        build,
        __0,
        __temp0,
        __2,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action31<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), Token, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action2(
        build,
        __0,
    )?;
    let __temp0 = (__start0, __temp0, __end0);
    Ok(__action1(
        build,
        __temp0,
        __1,
    ))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action32<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), u32, ()),
    __1: ((), Mark, ()),
    __2: ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __1.0.clone();
    let __end0 = __1.2.clone();
    let __temp0 = __action2(
        build,
        __1,
    )?;
    let __temp0 = (__start0, __temp0, __end0);
    Ok(__action7(
        build,
        __0,
        __temp0,
        __2,
    ))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action33<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), u32, ()),
    __1: ((), Mark, ()),
    __2: ((), Token, ()),
    __3: ((), Mark, ()),
    __4: ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __3.0.clone();
    let __end0 = __3.2.clone();
    let __temp0 = __action2(
        build,
        __3,
    )?;
    let __temp0 = (__start0, __temp0, __end0);
    __action14(
        build,
        __0,
        __1,
        __2,
        __temp0,
        __4,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action34<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action29(
        build,
        __0,
    )?;
    let __temp0 = (__start0, __temp0, __end0);
    Ok(__action19(
        build,
        __temp0,
    ))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action35<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Run, ()),
) -> Mark
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action22(
        build,
        __0,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action19(
        build,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action36<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), Token, ()),
    __2: ((), Mark, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __2.0.clone();
    let __end0 = __2.2.clone();
    let __temp0 = __action29(
        build,
        __2,
    )?;
    let __temp0 = (__start0, __temp0, __end0);
    Ok(__action20(
        build,
        __0,
        __1,
        __temp0,
    ))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action37<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), Token, ()),
    __2: ((), Run, ()),
) -> Mark
{
    let __start0 = __2.0.clone();
    let __end0 = __2.2.clone();
    let __temp0 = __action22(
        build,
        __2,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action20(
        build,
        __0,
        __1,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action38<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Run, ()),
) -> Mark
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action6(
        build,
        __0,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action3(
        build,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action39<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), u32, ()),
    __1: ((), Mark, ()),
    __2: ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __0.0.clone();
    let __end0 = __2.2.clone();
    let __temp0 = __action32(
        build,
        __0,
        __1,
        __2,
    )?;
    let __temp0 = (__start0, __temp0, __end0);
    Ok(__action3(
        build,
        __temp0,
    ))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action40<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), WordId, ()),
    __1: ((), Mark, ()),
    __2: ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __0.0.clone();
    let __end0 = __2.2.clone();
    let __temp0 = __action8(
        build,
        __0,
        __1,
        __2,
    )?;
    let __temp0 = (__start0, __temp0, __end0);
    Ok(__action3(
        build,
        __temp0,
    ))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action41<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), WordId, ()),
    __1: ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __0.0.clone();
    let __end0 = __1.2.clone();
    let __temp0 = __action9(
        build,
        __0,
        __1,
    )?;
    let __temp0 = (__start0, __temp0, __end0);
    Ok(__action3(
        build,
        __temp0,
    ))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action42<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
) -> Mark
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action10(
        build,
        __0,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action3(
        build,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action43<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
) -> Mark
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action11(
        build,
        __0,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action3(
        build,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action44<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), Run, ()),
) -> Mark
{
    let __start0 = __1.0.clone();
    let __end0 = __1.2.clone();
    let __temp0 = __action6(
        build,
        __1,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action4(
        build,
        __0,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action45<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), u32, ()),
    __2: ((), Mark, ()),
    __3: ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __1.0.clone();
    let __end0 = __3.2.clone();
    let __temp0 = __action32(
        build,
        __1,
        __2,
        __3,
    )?;
    let __temp0 = (__start0, __temp0, __end0);
    Ok(__action4(
        build,
        __0,
        __temp0,
    ))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action46<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), WordId, ()),
    __2: ((), Mark, ()),
    __3: ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __1.0.clone();
    let __end0 = __3.2.clone();
    let __temp0 = __action8(
        build,
        __1,
        __2,
        __3,
    )?;
    let __temp0 = (__start0, __temp0, __end0);
    Ok(__action4(
        build,
        __0,
        __temp0,
    ))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action47<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), WordId, ()),
    __2: ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __1.0.clone();
    let __end0 = __2.2.clone();
    let __temp0 = __action9(
        build,
        __1,
        __2,
    )?;
    let __temp0 = (__start0, __temp0, __end0);
    Ok(__action4(
        build,
        __0,
        __temp0,
    ))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action48<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), Mark, ()),
) -> Mark
{
    let __start0 = __1.0.clone();
    let __end0 = __1.2.clone();
    let __temp0 = __action10(
        build,
        __1,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action4(
        build,
        __0,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action49<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), Mark, ()),
) -> Mark
{
    let __start0 = __1.0.clone();
    let __end0 = __1.2.clone();
    let __temp0 = __action11(
        build,
        __1,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action4(
        build,
        __0,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action50<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), (), ()),
    __2: ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __1.0.clone();
    let __end0 = __1.2.clone();
    let __temp0 = __action27(
        build,
        __1,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action17(
        build,
        __0,
        __temp0,
        __2,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action51<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __0.2.clone();
    let __end0 = __1.0.clone();
    let __temp0 = __action28(
        build,
        &__start0,
        &__end0,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action17(
        build,
        __0,
        __temp0,
        __1,
    )
}

#[allow(clippy::type_complexity, dead_code)]
pub(crate) trait __ToTriple<'b, >
{
    fn to_triple(self) -> Result<((),Token,()), __lalrpop_util::ParseError<(), Token, Fault>>;
}

impl<'b, > __ToTriple<'b, > for ((), Token, ())
{
    fn to_triple(self) -> Result<((),Token,()), __lalrpop_util::ParseError<(), Token, Fault>> {
        Ok(self)
    }
}
impl<'b, > __ToTriple<'b, > for Result<((), Token, ()), Fault>
{
    fn to_triple(self) -> Result<((),Token,()), __lalrpop_util::ParseError<(), Token, Fault>> {
        self.map_err(|error| __lalrpop_util::ParseError::User { error })
    }
}
