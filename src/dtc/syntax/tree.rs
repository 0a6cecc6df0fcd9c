//! The tree of a program. Runs of operators and of `else if` are flat, so that only nesting makes it deep.

use crate::dtc::error::Span;

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Int(i64),
    Float(f64),
    Char(char),
    String(Vec<char>),
    Array(Vec<Expr>),
    /// A key that is written as a name is a string here.
    Map(Vec<[Expr; 2]>),
    Range(Box<[Expr; 2]>),
    /// A function without a name. The body is a block, or the `return` that `=>` stands for.
    Lambda(Box<Routine>),
    Name(String),
    /// Brackets, kept for the formatter.
    Group(Box<Expr>),
    Unary(Unary, Box<Expr>),
    /// `++` and `--`. The target is a name or an index, as that of an assignment is.
    Step {
        target: Box<Expr>,
        by: i8,
        prefix: bool,
    },
    /// Operators to apply from left to right.
    Chain(Box<Expr>, Vec<Link>),
    Conditional(Box<[Expr; 3]>),
    Assign {
        target: Box<Expr>,
        operator: Option<Binary>,
        value: Box<Expr>,
    },
    /// Also `map.key`, with the key as a string.
    Index(Box<[Expr; 2]>),
    Slice(Box<[Expr; 3]>),
    Call(String, Vec<Expr>),
    /// A call of the function that an expression gives.
    Apply(Box<Expr>, Vec<Expr>),
}

/// A function apart from its name.
#[derive(Debug)]
pub struct Routine {
    pub parameters: Vec<String>,
    /// Of the last parameters.
    pub defaults: Vec<Expr>,
    pub body: Statement,
}

#[derive(Debug)]
pub struct Link {
    pub operator: Infix,
    /// Of the operator.
    pub span: Span,
    pub operand: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Infix {
    And,
    Or,
    Binary(Binary),
}

/// An operator that always needs both its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::Display)]
pub enum Binary {
    #[strum(serialize = "**")]
    Power,
    #[strum(serialize = "*")]
    Multiply,
    #[strum(serialize = "/")]
    Divide,
    /// The division of typed arithmetic, which never truncates.
    #[strum(serialize = "÷")]
    Quotient,
    #[strum(serialize = "%")]
    Remainder,
    #[strum(serialize = "+")]
    Add,
    #[strum(serialize = "-")]
    Subtract,
    #[strum(serialize = "<<")]
    ShiftLeft,
    #[strum(serialize = ">>")]
    ShiftRight,
    #[strum(serialize = ">>>")]
    ShiftRightZero,
    #[strum(serialize = "<")]
    Less,
    #[strum(serialize = "<=")]
    LessOrEqual,
    #[strum(serialize = ">")]
    Greater,
    #[strum(serialize = ">=")]
    GreaterOrEqual,
    #[strum(serialize = "==")]
    Equal,
    #[strum(serialize = "!=")]
    NotEqual,
    #[strum(serialize = "&")]
    BitAnd,
    #[strum(serialize = "^")]
    BitXor,
    #[strum(serialize = "|")]
    BitOr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::Display)]
pub enum Unary {
    #[strum(serialize = "-")]
    Negate,
    #[strum(serialize = "+")]
    Plus,
    #[strum(serialize = "!")]
    Not,
    #[strum(serialize = "~")]
    BitNot,
    #[strum(serialize = "sizeof")]
    SizeOf,
    #[strum(serialize = "typeof")]
    TypeOf,
    #[strum(serialize = "(int)")]
    ToInt,
    #[strum(serialize = "(float)")]
    ToFloat,
    #[strum(serialize = "(char)")]
    ToChar,
    #[strum(serialize = "(string)")]
    ToString,
    #[strum(serialize = "(array)")]
    ToArray,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Empty,
    Expression(Expr),
    Local(String, Expr),
    Block(Vec<Statement>),
    /// Each condition with its statement, then the last `else`.
    If(Vec<(Expr, Statement)>, Option<Box<Statement>>),
    /// The statement is a block, and only there do labels stand.
    Switch(Expr, Box<Statement>),
    Case(Expr),
    Default,
    While(Expr, Box<Statement>),
    DoWhile(Box<Statement>, Expr),
    For(Box<ForLoop>),
    ForIn(Box<ForIn>),
    Try {
        body: Box<Statement>,
        variable: String,
        handler: Box<Statement>,
    },
    Break,
    Continue,
    Return(Option<Expr>),
    Function(String, Box<Routine>),
}

#[derive(Debug)]
pub struct ForIn {
    /// The name for each index or key, if there are two names.
    pub key: Option<String>,
    pub item: String,
    pub collection: Expr,
    pub body: Statement,
}

#[derive(Debug)]
pub struct ForLoop {
    /// Empty, an expression or a `local`.
    pub start: Statement,
    pub condition: Option<Expr>,
    pub change: Option<Expr>,
    pub body: Statement,
}

impl Statement {
    /// The statements of a block, or else this one alone.
    pub fn contents(&self) -> &[Statement] {
        match &self.kind {
            StatementKind::Block(statements) => statements,
            _ => std::slice::from_ref(self),
        }
    }
}
