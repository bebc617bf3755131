package dev.venire.rubric.math.syntax;

/** The operations and functions of an {@link Expression.Operation}. */
public enum Operator {
    PI,
    E,
    I,
    INFINITY,
    ADD,
    MULTIPLY,
    NEGATE,
    RECIPROCAL,
    /** Its one operand is taken once with each sign. */
    PLUS_MINUS,
    POWER,
    /** The operands are the radicand and the degree. */
    ROOT,
    /** The operands are the argument and the base. */
    LOG,
    LN,
    ABS,
    FLOOR,
    CEIL,
    FACTORIAL,
    BINOMIAL,
    GCD,
    LCM,
    MAX,
    MIN,
    SIN,
    COS,
    TAN,
    COT,
    SEC,
    CSC,
    ARCSIN,
    ARCCOS,
    ARCTAN,
    SINH,
    COSH,
    TANH,
    /** The operands are the index, its first value, its last value and the term. */
    SUM,
    /** The operands are those of {@link #SUM}. */
    PRODUCT,
    UNION,
    INTERSECTION,
    DIFFERENCE
}
