// auto-generated: "lalrpop 0.23.2"
// sha3: 75eb4b896a70fce7626babc7dae953185edc6115c094b17ab56ceb6b81f6a477
// features: 
use crate::builder::{Builder, Mark};
use crate::error::Fault;
use crate::token::{Token, Word};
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
    use crate::token::{Token, Word};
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
        Variant0(Word),
        Variant1(u32),
        Variant2(Mark),
        Variant3(()),
        Variant4(Option<()>),
    }
    const __ACTION: &[i8] = &[
        // State 0
        32, 6, 30, 0, 29, 31, 4, 0, 0, 5, 0, 8, 7, 0, 9, 0,
        // State 1
        36, 6, 30, -53, 34, 35, 4, 10, -53, 5, 0, 8, 7, -53, 9, -53,
        // State 2
        39, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 38, 0, 0,
        // State 3
        32, 6, 30, 0, 29, 31, 4, 0, 0, 5, 0, 8, 7, 0, 9, 0,
        // State 4
        45, 6, 30, 0, 0, 0, 4, 0, 0, 5, 44, 8, 7, 0, 9, 0,
        // State 5
        50, 6, 30, 0, 0, 49, 4, 0, 48, 5, 0, 8, 7, 0, 9, 0,
        // State 6
        50, 6, 30, 0, 0, 49, 4, 0, 0, 5, 0, 8, 7, 52, 9, 0,
        // State 7
        32, 6, 30, 0, 29, 31, 4, 0, 0, 5, 0, 8, 7, 54, 9, 0,
        // State 8
        32, 6, 30, 0, 29, 31, 4, 0, 0, 5, 0, 8, 7, 0, 9, 0,
        // State 9
        50, 6, 30, 0, 0, 49, 4, 0, 0, 5, 0, 8, 7, 0, 9, 0,
        // State 10
        50, 6, 30, 0, 0, 49, 4, 0, 0, 5, 0, 8, 7, 0, 9, 0,
        // State 11
        62, 6, 30, 0, -24, -24, 4, 18, 0, 5, -24, 8, 7, 0, 9, 0,
        // State 12
        66, 6, 30, 0, -5, 65, 4, 20, -5, 5, 0, 8, 7, -5, 9, 0,
        // State 13
        66, 6, 30, 0, -27, 65, 4, 20, 0, 5, 0, 8, 7, -27, 9, 0,
        // State 14
        39, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        // State 15
        45, 6, 30, 0, 0, 0, 4, 0, 0, 5, 0, 8, 7, 0, 9, 0,
        // State 16
        45, 6, 30, 0, 0, 0, 4, 0, 0, 5, 0, 8, 7, 0, 9, 0,
        // State 17
        50, 6, 30, 0, 0, 49, 4, 0, 0, 5, 0, 8, 7, 0, 9, 0,
        // State 18
        50, 6, 30, 0, 0, 49, 4, 0, 0, 5, 0, 8, 7, 0, 9, 0,
        // State 19
        50, 6, 30, 0, 0, 49, 4, 0, 0, 5, 0, 8, 7, 0, 9, 0,
        // State 20
        50, 6, 30, 0, 0, 49, 4, 0, 0, 5, 0, 8, 7, 0, 9, 0,
        // State 21
        62, 6, 30, 0, -25, -25, 4, 18, 0, 5, -25, 8, 7, 0, 9, 0,
        // State 22
        62, 6, 30, 0, 0, 0, 4, 18, 0, 5, 73, 8, 7, 0, 9, 0,
        // State 23
        66, 6, 30, 0, -6, 65, 4, 20, -6, 5, 0, 8, 7, -6, 9, 0,
        // State 24
        66, 6, 30, 0, -28, 65, 4, 20, 0, 5, 0, 8, 7, -28, 9, 0,
        // State 25
        -44, -44, -44, -44, -44, -44, -44, -44, -44, -44, 0, -44, -44, -44, -44, -44,
        // State 26
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        // State 27
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 40,
        // State 28
        -46, -46, -46, -46, -46, -46, -46, -46, -46, -46, 0, -46, -46, -46, -46, -46,
        // State 29
        -52, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -52, 0, 0,
        // State 30
        -45, -45, -45, -45, -45, -45, -45, -45, -45, -45, 0, -45, -45, -45, -45, -45,
        // State 31
        -43, -43, -43, -43, -43, -43, -43, -43, -43, -43, 0, -43, -43, -43, -43, -43,
        // State 32
        -48, -48, -48, -48, -48, -48, -48, -48, -48, -48, 0, -48, -48, -48, -48, -48,
        // State 33
        -50, -50, -50, -50, -50, -50, -50, -50, -50, -50, 0, -50, -50, -50, -50, -50,
        // State 34
        -49, -49, -49, -49, -49, -49, -49, -49, -49, -49, 0, -49, -49, -49, -49, -49,
        // State 35
        -47, -47, -47, -47, -47, -47, -47, -47, -47, -47, 0, -47, -47, -47, -47, -47,
        // State 36
        0, 0, 0, 0, 15, 0, 0, 0, 0, 0, 0, 0, 0, 57, 0, 0,
        // State 37
        -18, -18, -18, -18, -18, -18, -18, -18, -18, -18, -18, -18, -18, -18, -18, -18,
        // State 38
        58, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        // State 39
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        // State 40
        0, 0, 0, 0, 0, 0, 0, 0, 59, 0, 0, 0, 0, 0, 0, 0,
        // State 41
        -39, -39, -39, 0, -39, -39, -39, -39, 0, -39, -39, -39, -39, 0, -39, 0,
        // State 42
        0, 0, 0, 0, 16, 17, 0, 0, 0, 0, 60, 0, 0, 0, 0, 0,
        // State 43
        -10, -10, -10, -10, -10, -10, -10, -10, -10, -10, -10, -10, -10, -10, -10, -10,
        // State 44
        -38, -38, -38, 0, -38, -38, -38, -38, 0, -38, -38, -38, -38, 0, -38, 0,
        // State 45
        0, 0, 0, 0, 19, 0, 0, 0, 63, 0, 0, 0, 0, 0, 0, 0,
        // State 46
        -32, -32, -32, 0, -32, -32, -32, -32, -32, -32, 0, -32, -32, -32, -32, 0,
        // State 47
        -9, -9, -9, -9, -9, -9, -9, -9, -9, -9, -9, -9, -9, -9, -9, -9,
        // State 48
        -33, -33, -33, 0, -33, -33, -33, -33, -33, -33, 0, -33, -33, -33, -33, 0,
        // State 49
        -31, -31, -31, 0, -31, -31, -31, -31, -31, -31, 0, -31, -31, -31, -31, 0,
        // State 50
        0, 0, 0, 0, 19, 0, 0, 0, 0, 0, 0, 0, 0, 67, 0, 0,
        // State 51
        -15, -15, -15, -15, -15, -15, -15, -15, -15, -15, -15, -15, -15, -15, -15, -15,
        // State 52
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 68, 0, 0,
        // State 53
        -13, -13, -13, -13, -13, -13, -13, -13, -13, -13, -13, -13, -13, -13, -13, -13,
        // State 54
        0, 0, 0, 69, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        // State 55
        0, 0, 0, 0, 19, 0, 0, 0, 70, 0, 0, 0, 0, 0, 0, 0,
        // State 56
        -17, -17, -17, -17, -17, -17, -17, -17, -17, -17, -17, -17, -17, -17, -17, -17,
        // State 57
        -26, -26, -26, 0, 0, -26, -26, 0, 0, -26, 0, -26, -26, 0, -26, 0,
        // State 58
        -7, -7, -7, -7, -7, -7, -7, -7, -7, -7, -7, -7, -7, -7, -7, -7,
        // State 59
        -11, -11, -11, -11, -11, -11, -11, -11, -11, -11, -11, -11, -11, -11, -11, -11,
        // State 60
        -41, -41, -41, 0, -41, -41, -41, -41, 0, -41, -41, -41, -41, 0, -41, 0,
        // State 61
        -40, -40, -40, 0, -40, -40, -40, -40, 0, -40, -40, -40, -40, 0, -40, 0,
        // State 62
        -8, -8, -8, -8, -8, -8, -8, -8, -8, -8, -8, -8, -8, -8, -8, -8,
        // State 63
        -35, -35, -35, 0, -35, -35, -35, -35, -35, -35, 0, -35, -35, -35, -35, 0,
        // State 64
        -36, -36, -36, 0, -36, -36, -36, -36, -36, -36, 0, -36, -36, -36, -36, 0,
        // State 65
        -34, -34, -34, 0, -34, -34, -34, -34, -34, -34, 0, -34, -34, -34, -34, 0,
        // State 66
        -16, -16, -16, -16, -16, -16, -16, -16, -16, -16, -16, -16, -16, -16, -16, -16,
        // State 67
        -14, -14, -14, -14, -14, -14, -14, -14, -14, -14, -14, -14, -14, -14, -14, -14,
        // State 68
        -19, -19, -19, -19, -19, -19, -19, -19, -19, -19, -19, -19, -19, -19, -19, -19,
        // State 69
        -51, -51, -51, -51, -51, -51, -51, -51, -51, -51, 0, -51, -51, -51, -51, -51,
        // State 70
        0, 0, 0, 0, 19, 0, 0, 0, 74, 0, 0, 0, 0, 0, 0, 0,
        // State 71
        0, 0, 0, 0, 19, 0, 0, 0, 75, 0, 0, 0, 0, 0, 0, 0,
        // State 72
        -12, -12, -12, -12, -12, -12, -12, -12, -12, -12, -12, -12, -12, -12, -12, -12,
        // State 73
        -42, -42, -42, 0, -42, -42, -42, -42, 0, -42, -42, -42, -42, 0, -42, 0,
        // State 74
        -37, -37, -37, 0, -37, -37, -37, -37, -37, -37, 0, -37, -37, -37, -37, 0,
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
        0,
        // State 23
        0,
        // State 24
        0,
        // State 25
        0,
        // State 26
        -58,
        // State 27
        0,
        // State 28
        0,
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
        -20,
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
        // State 55
        0,
        // State 56
        0,
        // State 57
        0,
        // State 58
        0,
        // State 59
        0,
        // State 60
        0,
        // State 61
        0,
        // State 62
        0,
        // State 63
        0,
        // State 64
        0,
        // State 65
        0,
        // State 66
        0,
        // State 67
        0,
        // State 68
        0,
        // State 69
        0,
        // State 70
        0,
        // State 71
        0,
        // State 72
        0,
        // State 73
        0,
        // State 74
        0,
    ];
    fn __goto(state: i8, nt: usize) -> i8 {
        match nt {
            2 => match state {
                6 => 50,
                9 => 55,
                17 => 70,
                19 => 71,
                _ => 45,
            },
            3 => match state {
                1 => 32,
                4 | 15..=16 => 41,
                5..=6 | 9..=10 | 17..=20 => 46,
                11 | 21..=22 => 60,
                12..=13 | 23..=24 => 63,
                _ => 25,
            },
            4 => 26,
            7 => 42,
            8 => match state {
                14 => 20,
                _ => 10,
            },
            9 => 36,
            11 => match state {
                10 => 13,
                18 => 23,
                20 => 24,
                _ => 12,
            },
            12 => match state {
                15 => 21,
                16 => 22,
                _ => 11,
            },
            13 => 1,
            14 => 2,
            15 => match state {
                3 => 40,
                7 => 52,
                8 => 54,
                _ => 27,
            },
            _ => 0,
        }
    }
    #[allow(clippy::needless_raw_string_hashes)]
    const __TERMINAL: &[&str] = &[
        r###"Word"###,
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
        r###""tuple{""###,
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
            Token::Word(_) if true => Some(0),
            Token::Functor(_) if true => Some(1),
            Token::DictOpen(_) if true => Some(2),
            Token::QuasiText(_) if true => Some(3),
            Token::Comma(_) if true => Some(4),
            Token::Bar(_) if true => Some(5),
            Token::Open(_) if true => Some(6),
            Token::ApplyOpen(_) if true => Some(7),
            Token::Close(_) if true => Some(8),
            Token::ListOpen(_) if true => Some(9),
            Token::ListClose(_) if true => Some(10),
            Token::BraceOpen(_) if true => Some(11),
            Token::TupleOpen(_) if true => Some(12),
            Token::BraceClose(_) if true => Some(13),
            Token::QuasiOpen(_) if true => Some(14),
            Token::Stop(_) if true => Some(15),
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
            0 | 1 | 2 | 3 | 4 | 5 => match __token {
                Token::Word(__tok0) | Token::Functor(__tok0) | Token::DictOpen(__tok0) | Token::QuasiText(__tok0) | Token::Comma(__tok0) | Token::Bar(__tok0) if true => __Symbol::Variant0(__tok0),
                _ => unreachable!(),
            },
            6 | 7 | 8 | 9 | 10 | 11 | 12 | 13 | 14 | 15 => match __token {
                Token::Open(__tok0) | Token::ApplyOpen(__tok0) | Token::Close(__tok0) | Token::ListOpen(__tok0) | Token::ListClose(__tok0) | Token::BraceOpen(__tok0) | Token::TupleOpen(__tok0) | Token::BraceClose(__tok0) | Token::QuasiOpen(__tok0) | Token::Stop(__tok0) if true => __Symbol::Variant1(__tok0),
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
                    nonterminal_produced: 1,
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
                    states_to_pop: 1,
                    nonterminal_produced: 2,
                }
            }
            5 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 2,
                }
            }
            6 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 3,
                }
            }
            7 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 3,
                }
            }
            8 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 3,
                }
            }
            9 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 3,
                }
            }
            10 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 3,
                }
            }
            11 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 5,
                    nonterminal_produced: 3,
                }
            }
            12 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 3,
                }
            }
            13 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 3,
                }
            }
            14 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 3,
                }
            }
            15 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 3,
                }
            }
            16 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 3,
                }
            }
            17 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 3,
                }
            }
            18 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 3,
                }
            }
            19 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 4,
                }
            }
            20 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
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
                    nonterminal_produced: 6,
                }
            }
            23 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 7,
                }
            }
            24 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 3,
                    nonterminal_produced: 7,
                }
            }
            25 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 8,
                }
            }
            26 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 9,
                }
            }
            27 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 4,
                    nonterminal_produced: 9,
                }
            }
            28 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 10,
                }
            }
            29 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 0,
                    nonterminal_produced: 10,
                }
            }
            30 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 11,
                }
            }
            31 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 11,
                }
            }
            32 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 11,
                }
            }
            33 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 11,
                }
            }
            34 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 11,
                }
            }
            35 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 11,
                }
            }
            36 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 4,
                    nonterminal_produced: 11,
                }
            }
            37 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 12,
                }
            }
            38 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 12,
                }
            }
            39 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 12,
                }
            }
            40 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 12,
                }
            }
            41 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 4,
                    nonterminal_produced: 12,
                }
            }
            42 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 13,
                }
            }
            43 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 13,
                }
            }
            44 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 13,
                }
            }
            45 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 13,
                }
            }
            46 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 13,
                }
            }
            47 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 13,
                }
            }
            48 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 13,
                }
            }
            49 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 2,
                    nonterminal_produced: 13,
                }
            }
            50 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 4,
                    nonterminal_produced: 13,
                }
            }
            51 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 14,
                }
            }
            52 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 15,
                }
            }
            53 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 16,
                }
            }
            54 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 16,
                }
            }
            55 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 16,
                }
            }
            56 => {
                __state_machine::SimulatedReduce::Reduce {
                    states_to_pop: 1,
                    nonterminal_produced: 16,
                }
            }
            57 => __state_machine::SimulatedReduce::Accept,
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
                // Argument = Sequence<ArgumentItem> => ActionFn(3);
                let __sym0 = __pop_Variant2(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym0.2.clone();
                let __nt = match super::__action3::<>(build, __sym0) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant2(__nt), __end));
                (1, 0)
            }
            1 => {
                __reduce1(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            2 => {
                __reduce2(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            3 => {
                __reduce3(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            4 => {
                // Arguments = Sequence<ArgumentItem> => ActionFn(42);
                let __sym0 = __pop_Variant2(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym0.2.clone();
                let __nt = match super::__action42::<>(build, __sym0) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant2(__nt), __end));
                (1, 2)
            }
            5 => {
                // Arguments = Arguments, ",", Sequence<ArgumentItem> => ActionFn(43);
                assert!(__symbols.len() >= 3);
                let __sym2 = __pop_Variant2(__symbols);
                let __sym1 = __pop_Variant0(__symbols);
                let __sym0 = __pop_Variant2(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym2.2.clone();
                let __nt = match super::__action43::<>(build, __sym0, __sym1, __sym2) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant2(__nt), __end));
                (3, 2)
            }
            6 => {
                __reduce6(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            7 => {
                // Bracketed = "name(", Arguments, ")" => ActionFn(12);
                assert!(__symbols.len() >= 3);
                let __sym2 = __pop_Variant1(__symbols);
                let __sym1 = __pop_Variant2(__symbols);
                let __sym0 = __pop_Variant0(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym2.2.clone();
                let __nt = match super::__action12::<>(build, __sym0, __sym1, __sym2) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant2(__nt), __end));
                (3, 3)
            }
            8 => {
                // Bracketed = "name(", ")" => ActionFn(13);
                assert!(__symbols.len() >= 2);
                let __sym1 = __pop_Variant1(__symbols);
                let __sym0 = __pop_Variant0(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym1.2.clone();
                let __nt = match super::__action13::<>(build, __sym0, __sym1) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant2(__nt), __end));
                (2, 3)
            }
            9 => {
                __reduce9(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            10 => {
                // Bracketed = "[", Elements, "]" => ActionFn(15);
                assert!(__symbols.len() >= 3);
                let __sym2 = __pop_Variant1(__symbols);
                let __sym1 = __pop_Variant2(__symbols);
                let __sym0 = __pop_Variant1(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym2.2.clone();
                let __nt = match super::__action15::<>(build, __sym0, __sym1, __sym2) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant2(__nt), __end));
                (3, 3)
            }
            11 => {
                // Bracketed = "[", Elements, "|", Sequence<ElementItem>, "]" => ActionFn(61);
                assert!(__symbols.len() >= 5);
                let __sym4 = __pop_Variant1(__symbols);
                let __sym3 = __pop_Variant2(__symbols);
                let __sym2 = __pop_Variant0(__symbols);
                let __sym1 = __pop_Variant2(__symbols);
                let __sym0 = __pop_Variant1(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym4.2.clone();
                let __nt = match super::__action61::<>(build, __sym0, __sym1, __sym2, __sym3, __sym4) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant2(__nt), __end));
                (5, 3)
            }
            12 => {
                __reduce12(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            13 => {
                // Bracketed = "{", Term, "}" => ActionFn(18);
                assert!(__symbols.len() >= 3);
                let __sym2 = __pop_Variant1(__symbols);
                let __sym1 = __pop_Variant2(__symbols);
                let __sym0 = __pop_Variant1(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym2.2.clone();
                let __nt = match super::__action18::<>(build, __sym0, __sym1, __sym2) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant2(__nt), __end));
                (3, 3)
            }
            14 => {
                __reduce14(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            15 => {
                // Bracketed = "tuple{", Arguments, "}" => ActionFn(20);
                assert!(__symbols.len() >= 3);
                let __sym2 = __pop_Variant1(__symbols);
                let __sym1 = __pop_Variant2(__symbols);
                let __sym0 = __pop_Variant1(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym2.2.clone();
                let __nt = match super::__action20::<>(build, __sym0, __sym1, __sym2) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant2(__nt), __end));
                (3, 3)
            }
            16 => {
                // Bracketed = Tag, Pairs, "}" => ActionFn(64);
                assert!(__symbols.len() >= 3);
                let __sym2 = __pop_Variant1(__symbols);
                let __sym1 = __pop_Variant3(__symbols);
                let __sym0 = __pop_Variant2(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym2.2.clone();
                let __nt = match super::__action64::<>(build, __sym0, __sym1, __sym2) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant2(__nt), __end));
                (3, 3)
            }
            17 => {
                // Bracketed = Tag, "}" => ActionFn(65);
                assert!(__symbols.len() >= 2);
                let __sym1 = __pop_Variant1(__symbols);
                let __sym0 = __pop_Variant2(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym1.2.clone();
                let __nt = match super::__action65::<>(build, __sym0, __sym1) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant2(__nt), __end));
                (2, 3)
            }
            18 => {
                // Bracketed = "{|", Term, "||text|}" => ActionFn(22);
                assert!(__symbols.len() >= 3);
                let __sym2 = __pop_Variant0(__symbols);
                let __sym1 = __pop_Variant2(__symbols);
                let __sym0 = __pop_Variant1(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym2.2.clone();
                let __nt = match super::__action22::<>(build, __sym0, __sym1, __sym2) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant2(__nt), __end));
                (3, 3)
            }
            19 => {
                __reduce19(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            20 => {
                // Element = Sequence<ElementItem> => ActionFn(4);
                let __sym0 = __pop_Variant2(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym0.2.clone();
                let __nt = match super::__action4::<>(build, __sym0) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant2(__nt), __end));
                (1, 5)
            }
            21 => {
                __reduce21(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            22 => {
                __reduce22(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            23 => {
                // Elements = Sequence<ElementItem> => ActionFn(62);
                let __sym0 = __pop_Variant2(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym0.2.clone();
                let __nt = match super::__action62::<>(build, __sym0) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant2(__nt), __end));
                (1, 7)
            }
            24 => {
                // Elements = Elements, ",", Sequence<ElementItem> => ActionFn(63);
                assert!(__symbols.len() >= 3);
                let __sym2 = __pop_Variant2(__symbols);
                let __sym1 = __pop_Variant0(__symbols);
                let __sym0 = __pop_Variant2(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym2.2.clone();
                let __nt = match super::__action63::<>(build, __sym0, __sym1, __sym2) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant2(__nt), __end));
                (3, 7)
            }
            25 => {
                // Key = Word, Word => ActionFn(30);
                assert!(__symbols.len() >= 2);
                let __sym1 = __pop_Variant0(__symbols);
                let __sym0 = __pop_Variant0(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym1.2.clone();
                let __nt = match super::__action30::<>(build, __sym0, __sym1) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant2(__nt), __end));
                (2, 8)
            }
            26 => {
                // Pairs = Key, Sequence<ArgumentItem> => ActionFn(44);
                assert!(__symbols.len() >= 2);
                let __sym1 = __pop_Variant2(__symbols);
                let __sym0 = __pop_Variant2(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym1.2.clone();
                let __nt = match super::__action44::<>(build, __sym0, __sym1) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant3(__nt), __end));
                (2, 9)
            }
            27 => {
                // Pairs = Pairs, ",", Key, Sequence<ArgumentItem> => ActionFn(45);
                assert!(__symbols.len() >= 4);
                let __sym3 = __pop_Variant2(__symbols);
                let __sym2 = __pop_Variant2(__symbols);
                let __sym1 = __pop_Variant0(__symbols);
                let __sym0 = __pop_Variant3(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym3.2.clone();
                let __nt = match super::__action45::<>(build, __sym0, __sym1, __sym2, __sym3) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant3(__nt), __end));
                (4, 9)
            }
            28 => {
                __reduce28(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            29 => {
                __reduce29(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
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
                __reduce33(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            34 => {
                __reduce34(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            35 => {
                __reduce35(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            36 => {
                // Sequence<ArgumentItem> = Sequence<ArgumentItem>, "apply(", Arguments, ")" => ActionFn(38);
                assert!(__symbols.len() >= 4);
                let __sym3 = __pop_Variant1(__symbols);
                let __sym2 = __pop_Variant2(__symbols);
                let __sym1 = __pop_Variant1(__symbols);
                let __sym0 = __pop_Variant2(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym3.2.clone();
                let __nt = match super::__action38::<>(build, __sym0, __sym1, __sym2, __sym3) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant2(__nt), __end));
                (4, 11)
            }
            37 => {
                __reduce37(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            38 => {
                __reduce38(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            39 => {
                __reduce39(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            40 => {
                __reduce40(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            41 => {
                // Sequence<ElementItem> = Sequence<ElementItem>, "apply(", Arguments, ")" => ActionFn(35);
                assert!(__symbols.len() >= 4);
                let __sym3 = __pop_Variant1(__symbols);
                let __sym2 = __pop_Variant2(__symbols);
                let __sym1 = __pop_Variant1(__symbols);
                let __sym0 = __pop_Variant2(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym3.2.clone();
                let __nt = match super::__action35::<>(build, __sym0, __sym1, __sym2, __sym3) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant2(__nt), __end));
                (4, 12)
            }
            42 => {
                __reduce42(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            43 => {
                __reduce43(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            44 => {
                __reduce44(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            45 => {
                __reduce45(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            46 => {
                __reduce46(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            47 => {
                __reduce47(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            48 => {
                __reduce48(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            49 => {
                __reduce49(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            50 => {
                // Sequence<TermItem> = Sequence<TermItem>, "apply(", Arguments, ")" => ActionFn(41);
                assert!(__symbols.len() >= 4);
                let __sym3 = __pop_Variant1(__symbols);
                let __sym2 = __pop_Variant2(__symbols);
                let __sym1 = __pop_Variant1(__symbols);
                let __sym0 = __pop_Variant2(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym3.2.clone();
                let __nt = match super::__action41::<>(build, __sym0, __sym1, __sym2, __sym3) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant2(__nt), __end));
                (4, 13)
            }
            51 => {
                __reduce51(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            52 => {
                // Term = Sequence<TermItem> => ActionFn(2);
                let __sym0 = __pop_Variant2(__symbols);
                let __start = __sym0.0.clone();
                let __end = __sym0.2.clone();
                let __nt = match super::__action2::<>(build, __sym0) {
                    Ok(v) => v,
                    Err(e) => return Some(Err(e)),
                };
                __symbols.push((__start, __Symbol::Variant2(__nt), __end));
                (1, 15)
            }
            53 => {
                __reduce53(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            54 => {
                __reduce54(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            55 => {
                __reduce55(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            56 => {
                __reduce56(build, __lookahead_start, __symbols, core::marker::PhantomData::<(&())>)
            }
            57 => {
                // __Clause = Clause => ActionFn(0);
                let __sym0 = __pop_Variant2(__symbols);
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
    fn __pop_Variant3<
    >(
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>
    ) -> ((), (), ())
     {
        match __symbols.pop() {
            Some((__l, __Symbol::Variant3(__v), __r)) => (__l, __v, __r),
            _ => __symbol_type_mismatch()
        }
    }
    fn __pop_Variant2<
    >(
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>
    ) -> ((), Mark, ())
     {
        match __symbols.pop() {
            Some((__l, __Symbol::Variant2(__v), __r)) => (__l, __v, __r),
            _ => __symbol_type_mismatch()
        }
    }
    fn __pop_Variant4<
    >(
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>
    ) -> ((), Option<()>, ())
     {
        match __symbols.pop() {
            Some((__l, __Symbol::Variant4(__v), __r)) => (__l, __v, __r),
            _ => __symbol_type_mismatch()
        }
    }
    fn __pop_Variant0<
    >(
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>
    ) -> ((), Word, ())
     {
        match __symbols.pop() {
            Some((__l, __Symbol::Variant0(__v), __r)) => (__l, __v, __r),
            _ => __symbol_type_mismatch()
        }
    }
    fn __pop_Variant1<
    >(
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>
    ) -> ((), u32, ())
     {
        match __symbols.pop() {
            Some((__l, __Symbol::Variant1(__v), __r)) => (__l, __v, __r),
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
        // ArgumentItem = Word => ActionFn(46);
        let __sym0 = __pop_Variant0(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action46::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (1, 1)
    }
    fn __reduce2<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // ArgumentItem = Bracketed => ActionFn(47);
        let __sym0 = __pop_Variant2(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action47::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (1, 1)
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
        // ArgumentItem = "|" => ActionFn(8);
        let __sym0 = __pop_Variant0(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action8::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (1, 1)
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
        // Bracketed = "(", Term, ")" => ActionFn(11);
        assert!(__symbols.len() >= 3);
        let __sym2 = __pop_Variant1(__symbols);
        let __sym1 = __pop_Variant2(__symbols);
        let __sym0 = __pop_Variant1(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym2.2.clone();
        let __nt = super::__action11::<>(build, __sym0, __sym1, __sym2);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (3, 3)
    }
    fn __reduce9<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Bracketed = "[", "]" => ActionFn(14);
        assert!(__symbols.len() >= 2);
        let __sym1 = __pop_Variant1(__symbols);
        let __sym0 = __pop_Variant1(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym1.2.clone();
        let __nt = super::__action14::<>(build, __sym0, __sym1);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (2, 3)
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
        // Bracketed = "{", "}" => ActionFn(17);
        assert!(__symbols.len() >= 2);
        let __sym1 = __pop_Variant1(__symbols);
        let __sym0 = __pop_Variant1(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym1.2.clone();
        let __nt = super::__action17::<>(build, __sym0, __sym1);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (2, 3)
    }
    fn __reduce14<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Bracketed = "tuple{", "}" => ActionFn(19);
        assert!(__symbols.len() >= 2);
        let __sym1 = __pop_Variant1(__symbols);
        let __sym0 = __pop_Variant1(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym1.2.clone();
        let __nt = super::__action19::<>(build, __sym0, __sym1);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (2, 3)
    }
    fn __reduce19<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Clause = Term, "." => ActionFn(1);
        assert!(__symbols.len() >= 2);
        let __sym1 = __pop_Variant1(__symbols);
        let __sym0 = __pop_Variant2(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym1.2.clone();
        let __nt = super::__action1::<>(build, __sym0, __sym1);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (2, 4)
    }
    fn __reduce21<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // ElementItem = Word => ActionFn(9);
        let __sym0 = __pop_Variant0(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action9::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (1, 6)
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
        // ElementItem = Bracketed => ActionFn(10);
        let __sym0 = __pop_Variant2(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action10::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (1, 6)
    }
    fn __reduce28<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Pairs? = Pairs => ActionFn(31);
        let __sym0 = __pop_Variant3(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action31::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant4(__nt), __end));
        (1, 10)
    }
    fn __reduce29<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Pairs? =  => ActionFn(32);
        let __start = __lookahead_start.cloned().or_else(|| __symbols.last().map(|s| s.2.clone())).unwrap_or_default();
        let __end = __start.clone();
        let __nt = super::__action32::<>(build, &__start, &__end);
        __symbols.push((__start, __Symbol::Variant4(__nt), __end));
        (0, 10)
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
        // Sequence<ArgumentItem> = Word => ActionFn(52);
        let __sym0 = __pop_Variant0(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action52::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (1, 11)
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
        // Sequence<ArgumentItem> = Bracketed => ActionFn(53);
        let __sym0 = __pop_Variant2(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action53::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (1, 11)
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
        // Sequence<ArgumentItem> = "|" => ActionFn(54);
        let __sym0 = __pop_Variant0(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action54::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (1, 11)
    }
    fn __reduce33<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Sequence<ArgumentItem> = Sequence<ArgumentItem>, Word => ActionFn(55);
        assert!(__symbols.len() >= 2);
        let __sym1 = __pop_Variant0(__symbols);
        let __sym0 = __pop_Variant2(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym1.2.clone();
        let __nt = super::__action55::<>(build, __sym0, __sym1);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (2, 11)
    }
    fn __reduce34<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Sequence<ArgumentItem> = Sequence<ArgumentItem>, Bracketed => ActionFn(56);
        assert!(__symbols.len() >= 2);
        let __sym1 = __pop_Variant2(__symbols);
        let __sym0 = __pop_Variant2(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym1.2.clone();
        let __nt = super::__action56::<>(build, __sym0, __sym1);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (2, 11)
    }
    fn __reduce35<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Sequence<ArgumentItem> = Sequence<ArgumentItem>, "|" => ActionFn(57);
        assert!(__symbols.len() >= 2);
        let __sym1 = __pop_Variant0(__symbols);
        let __sym0 = __pop_Variant2(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym1.2.clone();
        let __nt = super::__action57::<>(build, __sym0, __sym1);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (2, 11)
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
        // Sequence<ElementItem> = Word => ActionFn(48);
        let __sym0 = __pop_Variant0(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action48::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (1, 12)
    }
    fn __reduce38<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Sequence<ElementItem> = Bracketed => ActionFn(49);
        let __sym0 = __pop_Variant2(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action49::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (1, 12)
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
        // Sequence<ElementItem> = Sequence<ElementItem>, Word => ActionFn(50);
        assert!(__symbols.len() >= 2);
        let __sym1 = __pop_Variant0(__symbols);
        let __sym0 = __pop_Variant2(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym1.2.clone();
        let __nt = super::__action50::<>(build, __sym0, __sym1);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (2, 12)
    }
    fn __reduce40<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Sequence<ElementItem> = Sequence<ElementItem>, Bracketed => ActionFn(51);
        assert!(__symbols.len() >= 2);
        let __sym1 = __pop_Variant2(__symbols);
        let __sym0 = __pop_Variant2(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym1.2.clone();
        let __nt = super::__action51::<>(build, __sym0, __sym1);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (2, 12)
    }
    fn __reduce42<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Sequence<TermItem> = Word => ActionFn(66);
        let __sym0 = __pop_Variant0(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action66::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (1, 13)
    }
    fn __reduce43<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Sequence<TermItem> = Bracketed => ActionFn(67);
        let __sym0 = __pop_Variant2(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action67::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (1, 13)
    }
    fn __reduce44<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Sequence<TermItem> = "|" => ActionFn(68);
        let __sym0 = __pop_Variant0(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action68::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (1, 13)
    }
    fn __reduce45<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Sequence<TermItem> = "," => ActionFn(69);
        let __sym0 = __pop_Variant0(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action69::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (1, 13)
    }
    fn __reduce46<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Sequence<TermItem> = Sequence<TermItem>, Word => ActionFn(70);
        assert!(__symbols.len() >= 2);
        let __sym1 = __pop_Variant0(__symbols);
        let __sym0 = __pop_Variant2(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym1.2.clone();
        let __nt = super::__action70::<>(build, __sym0, __sym1);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (2, 13)
    }
    fn __reduce47<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Sequence<TermItem> = Sequence<TermItem>, Bracketed => ActionFn(71);
        assert!(__symbols.len() >= 2);
        let __sym1 = __pop_Variant2(__symbols);
        let __sym0 = __pop_Variant2(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym1.2.clone();
        let __nt = super::__action71::<>(build, __sym0, __sym1);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (2, 13)
    }
    fn __reduce48<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Sequence<TermItem> = Sequence<TermItem>, "|" => ActionFn(72);
        assert!(__symbols.len() >= 2);
        let __sym1 = __pop_Variant0(__symbols);
        let __sym0 = __pop_Variant2(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym1.2.clone();
        let __nt = super::__action72::<>(build, __sym0, __sym1);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (2, 13)
    }
    fn __reduce49<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Sequence<TermItem> = Sequence<TermItem>, "," => ActionFn(73);
        assert!(__symbols.len() >= 2);
        let __sym1 = __pop_Variant0(__symbols);
        let __sym0 = __pop_Variant2(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym1.2.clone();
        let __nt = super::__action73::<>(build, __sym0, __sym1);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (2, 13)
    }
    fn __reduce51<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // Tag = "tag{" => ActionFn(27);
        let __sym0 = __pop_Variant0(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action27::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (1, 14)
    }
    fn __reduce53<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // TermItem = Word => ActionFn(58);
        let __sym0 = __pop_Variant0(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action58::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (1, 16)
    }
    fn __reduce54<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // TermItem = Bracketed => ActionFn(59);
        let __sym0 = __pop_Variant2(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action59::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (1, 16)
    }
    fn __reduce55<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // TermItem = "|" => ActionFn(60);
        let __sym0 = __pop_Variant0(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action60::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (1, 16)
    }
    fn __reduce56<
        'b,
    >(
        build: &mut Builder<'b>,
        __lookahead_start: Option<&()>,
        __symbols: &mut alloc::vec::Vec<((),__Symbol<>,())>,
        _: core::marker::PhantomData<(&'b ())>,
    ) -> (usize, usize)
    {
        // TermItem = "," => ActionFn(6);
        let __sym0 = __pop_Variant0(__symbols);
        let __start = __sym0.0.clone();
        let __end = __sym0.2.clone();
        let __nt = super::__action6::<>(build, __sym0);
        __symbols.push((__start, __Symbol::Variant2(__nt), __end));
        (1, 16)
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
    (_, _, _): ((), u32, ()),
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
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    Ok(build.resolve(__0)?)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action4<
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
fn __action5<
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
fn __action6<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), Word, ()),
) -> Mark
{
    build.word(__0)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action7<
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
fn __action8<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), Word, ()),
) -> Mark
{
    build.word(__0)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action9<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), Word, ()),
) -> Mark
{
    build.word(__0)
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
    (_, start, _): ((), u32, ()),
    (_, term, _): ((), Mark, ()),
    (_, end, _): ((), u32, ()),
) -> Mark
{
    build.parenthesize(start, term, end)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action12<
    'b,
>(
    build: &mut Builder<'b>,
    (_, name, _): ((), Word, ()),
    (_, arguments, _): ((), Mark, ()),
    (_, end, _): ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    Ok(build.compound(name, arguments, end)?)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action13<
    'b,
>(
    build: &mut Builder<'b>,
    (_, name, _): ((), Word, ()),
    (_, end, _): ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    Ok(build.compound(name, build.mark(), end)?)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action14<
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
fn __action15<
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
fn __action16<
    'b,
>(
    build: &mut Builder<'b>,
    (_, start, _): ((), u32, ()),
    (_, elements, _): ((), Mark, ()),
    (_, _, _): ((), Word, ()),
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
fn __action17<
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
fn __action18<
    'b,
>(
    build: &mut Builder<'b>,
    (_, start, _): ((), u32, ()),
    (_, term, _): ((), Mark, ()),
    (_, end, _): ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    Ok(build.braces(start, term, end)?)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action19<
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
fn __action20<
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
fn __action21<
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
fn __action22<
    'b,
>(
    build: &mut Builder<'b>,
    (_, start, _): ((), u32, ()),
    (_, syntax, _): ((), Mark, ()),
    (_, text, _): ((), Word, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    Ok(build.quasi_quotation(start, syntax, text)?)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action23<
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
fn __action24<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), Mark, ()),
    (_, _, _): ((), Word, ()),
    (_, _, _): ((), Mark, ()),
) -> Mark
{
    __0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action25<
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
fn __action26<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), Mark, ()),
    (_, _, _): ((), Word, ()),
    (_, _, _): ((), Mark, ()),
) -> Mark
{
    __0
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action27<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), Word, ()),
) -> Mark
{
    build.word(__0)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action28<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), Mark, ()),
    (_, __1, _): ((), Mark, ()),
)
{
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action29<
    'b,
>(
    build: &mut Builder<'b>,
    (_, __0, _): ((), (), ()),
    (_, __1, _): ((), Word, ()),
    (_, __2, _): ((), Mark, ()),
    (_, __3, _): ((), Mark, ()),
)
{
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action30<
    'b,
>(
    build: &mut Builder<'b>,
    (_, key, _): ((), Word, ()),
    (_, colon, _): ((), Word, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    Ok(build.key(key, colon)?)
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action31<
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
fn __action32<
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
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes, clippy::just_underscores_and_digits, clippy::extra_unused_type_parameters)]
fn __action33<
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
fn __action34<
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
fn __action35<
    'b,
>(
    build: &mut Builder<'b>,
    (_, start, _): ((), Mark, ()),
    (_, _, _): ((), u32, ()),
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
fn __action36<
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
fn __action37<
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
fn __action38<
    'b,
>(
    build: &mut Builder<'b>,
    (_, start, _): ((), Mark, ()),
    (_, _, _): ((), u32, ()),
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
fn __action39<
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
fn __action40<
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
fn __action41<
    'b,
>(
    build: &mut Builder<'b>,
    (_, start, _): ((), Mark, ()),
    (_, _, _): ((), u32, ()),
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
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action42<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action3(
        build,
        __0,
    )?;
    let __temp0 = (__start0, __temp0, __end0);
    Ok(__action23(
        build,
        __temp0,
    ))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action43<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), Word, ()),
    __2: ((), Mark, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __2.0.clone();
    let __end0 = __2.2.clone();
    let __temp0 = __action3(
        build,
        __2,
    )?;
    let __temp0 = (__start0, __temp0, __end0);
    Ok(__action24(
        build,
        __0,
        __1,
        __temp0,
    ))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action44<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), Mark, ()),
) -> Result<(),__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __1.0.clone();
    let __end0 = __1.2.clone();
    let __temp0 = __action3(
        build,
        __1,
    )?;
    let __temp0 = (__start0, __temp0, __end0);
    Ok(__action28(
        build,
        __0,
        __temp0,
    ))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action45<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), (), ()),
    __1: ((), Word, ()),
    __2: ((), Mark, ()),
    __3: ((), Mark, ()),
) -> Result<(),__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __3.0.clone();
    let __end0 = __3.2.clone();
    let __temp0 = __action3(
        build,
        __3,
    )?;
    let __temp0 = (__start0, __temp0, __end0);
    Ok(__action29(
        build,
        __0,
        __1,
        __2,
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
    __0: ((), Word, ()),
) -> Mark
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action9(
        build,
        __0,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action7(
        build,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action47<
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
    __action7(
        build,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action48<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Word, ()),
) -> Mark
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action9(
        build,
        __0,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action33(
        build,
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
) -> Mark
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action10(
        build,
        __0,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action33(
        build,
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
    __1: ((), Word, ()),
) -> Mark
{
    let __start0 = __1.0.clone();
    let __end0 = __1.2.clone();
    let __temp0 = __action9(
        build,
        __1,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action34(
        build,
        __0,
        __temp0,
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
    __action34(
        build,
        __0,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action52<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Word, ()),
) -> Mark
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action46(
        build,
        __0,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action36(
        build,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action53<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
) -> Mark
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action47(
        build,
        __0,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action36(
        build,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action54<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Word, ()),
) -> Mark
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action8(
        build,
        __0,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action36(
        build,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action55<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), Word, ()),
) -> Mark
{
    let __start0 = __1.0.clone();
    let __end0 = __1.2.clone();
    let __temp0 = __action46(
        build,
        __1,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action37(
        build,
        __0,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action56<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), Mark, ()),
) -> Mark
{
    let __start0 = __1.0.clone();
    let __end0 = __1.2.clone();
    let __temp0 = __action47(
        build,
        __1,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action37(
        build,
        __0,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action57<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), Word, ()),
) -> Mark
{
    let __start0 = __1.0.clone();
    let __end0 = __1.2.clone();
    let __temp0 = __action8(
        build,
        __1,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action37(
        build,
        __0,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action58<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Word, ()),
) -> Mark
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action46(
        build,
        __0,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action5(
        build,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action59<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
) -> Mark
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action47(
        build,
        __0,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action5(
        build,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action60<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Word, ()),
) -> Mark
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action8(
        build,
        __0,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action5(
        build,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action61<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), u32, ()),
    __1: ((), Mark, ()),
    __2: ((), Word, ()),
    __3: ((), Mark, ()),
    __4: ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __3.0.clone();
    let __end0 = __3.2.clone();
    let __temp0 = __action4(
        build,
        __3,
    )?;
    let __temp0 = (__start0, __temp0, __end0);
    __action16(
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
fn __action62<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action4(
        build,
        __0,
    )?;
    let __temp0 = (__start0, __temp0, __end0);
    Ok(__action25(
        build,
        __temp0,
    ))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action63<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), Word, ()),
    __2: ((), Mark, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __2.0.clone();
    let __end0 = __2.2.clone();
    let __temp0 = __action4(
        build,
        __2,
    )?;
    let __temp0 = (__start0, __temp0, __end0);
    Ok(__action26(
        build,
        __0,
        __1,
        __temp0,
    ))
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action64<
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
    let __temp0 = __action31(
        build,
        __1,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action21(
        build,
        __0,
        __temp0,
        __2,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action65<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), u32, ()),
) -> Result<Mark,__lalrpop_util::ParseError<(),Token,Fault>>
{
    let __start0 = __0.2.clone();
    let __end0 = __1.0.clone();
    let __temp0 = __action32(
        build,
        &__start0,
        &__end0,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action21(
        build,
        __0,
        __temp0,
        __1,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action66<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Word, ()),
) -> Mark
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action58(
        build,
        __0,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action39(
        build,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action67<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
) -> Mark
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action59(
        build,
        __0,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action39(
        build,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action68<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Word, ()),
) -> Mark
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action60(
        build,
        __0,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action39(
        build,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action69<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Word, ()),
) -> Mark
{
    let __start0 = __0.0.clone();
    let __end0 = __0.2.clone();
    let __temp0 = __action6(
        build,
        __0,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action39(
        build,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action70<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), Word, ()),
) -> Mark
{
    let __start0 = __1.0.clone();
    let __end0 = __1.2.clone();
    let __temp0 = __action58(
        build,
        __1,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action40(
        build,
        __0,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action71<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), Mark, ()),
) -> Mark
{
    let __start0 = __1.0.clone();
    let __end0 = __1.2.clone();
    let __temp0 = __action59(
        build,
        __1,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action40(
        build,
        __0,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action72<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), Word, ()),
) -> Mark
{
    let __start0 = __1.0.clone();
    let __end0 = __1.2.clone();
    let __temp0 = __action60(
        build,
        __1,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action40(
        build,
        __0,
        __temp0,
    )
}

#[allow(unused_variables)]
#[allow(clippy::too_many_arguments, clippy::needless_lifetimes,
    clippy::just_underscores_and_digits, clippy::clone_on_copy, clippy::unit_arg)]
fn __action73<
    'b,
>(
    build: &mut Builder<'b>,
    __0: ((), Mark, ()),
    __1: ((), Word, ()),
) -> Mark
{
    let __start0 = __1.0.clone();
    let __end0 = __1.2.clone();
    let __temp0 = __action6(
        build,
        __1,
    );
    let __temp0 = (__start0, __temp0, __end0);
    __action40(
        build,
        __0,
        __temp0,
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
