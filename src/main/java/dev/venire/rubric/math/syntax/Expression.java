package dev.venire.rubric.math.syntax;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.fraction.BigFraction;
import org.jspecify.annotations.Nullable;

/** A parsed piece of mathematics. Its depth and size are bounded by the parser, so it is safe to walk. */
public sealed interface Expression {
    /**
     * A number written in digits.
     *
     * @param decimal its value as a decimal if it was written with a point, since it may then have been rounded
     */
    record Numeral(BigFraction value, @Nullable BigDecimal decimal) implements Expression {
        public static Numeral of(long value) {
            return new Numeral(new BigFraction(value), null);
        }

        public static Numeral of(BigDecimal value) {
            return value.scale() > 0
                    ? new Numeral(new BigFraction(value.unscaledValue(), BigInteger.TEN.pow(value.scale())), value)
                    : new Numeral(new BigFraction(value.toBigInteger()), null);
        }

        public Numeral negate() {
            return new Numeral(value.negate(), decimal == null ? null : decimal.negate());
        }
    }

    /** A variable. Its name includes any subscript. */
    record Symbol(String name) implements Expression {}

    /** An answer in words, such as "odd". */
    record Words(String text) implements Expression {}

    record Operation(Operator operator, List<Expression> parts) implements Expression {
        public static Operation of(Operator operator, Expression... operands) {
            return new Operation(operator, List.of(operands));
        }
    }

    /** A function that has only a name, such as f(x), with its arguments. */
    record Call(String name, List<Expression> parts) implements Expression {}

    record Quantity(Expression amount, Unit unit) implements Expression {
        @Override
        public List<Expression> parts() {
            return List.of(amount);
        }
    }

    /** An equation, an inequality or a chain of them. There is one sign between each two of the parts. */
    record Relation(List<Expression> parts, List<Sign> signs) implements Expression {
        public enum Sign {
            EQUAL,
            ABOUT,
            UNEQUAL,
            LESS,
            AT_MOST,
            GREATER,
            AT_LEAST,
            IN
        }
    }

    record Group(Kind kind, List<Expression> parts) implements Expression {
        public enum Kind {
            /** Items with commas, semicolons or "and" between them, and no brackets. */
            LIST,
            /** Items with "or" between them. */
            ALTERNATIVES,
            SET,
            /** A variable and the condition that it meets, as in {x | x > 0}. */
            SET_BUILDER,
            /** A tuple or, if it has two parts, perhaps an open interval. */
            PARENTHESES,
            /** A tuple or, if it has two parts, perhaps a closed interval. */
            BRACKETS,
            LEFT_OPEN,
            RIGHT_OPEN,
            /** Its parts are the rows, which are each in {@link #BRACKETS}. */
            MATRIX,
            RATIO,
            /** Two numbers that may be a time of day or a ratio, such as 4:30. */
            CLOCK
        }
    }

    default List<Expression> parts() {
        return List.of();
    }

    default Expression part(int index) {
        return parts().get(index);
    }

    default boolean is(Operator operator) {
        return this instanceof Operation operation && operation.operator() == operator;
    }

    default boolean is(Group.Kind kind) {
        return this instanceof Group group && group.kind() == kind;
    }

    /** Whether this expression, or any within it, passes a test. */
    default boolean contains(Predicate<Expression> test) {
        if (test.test(this)) {
            return true;
        }
        for (Expression part : parts()) {
            if (part.contains(test)) {
                return true;
            }
        }
        return false;
    }

    /** How many expressions, this one and those within it, pass a test. */
    default int count(Predicate<Expression> test) {
        int count = test.test(this) ? 1 : 0;
        for (Expression part : parts()) {
            count += part.count(test);
        }
        return count;
    }

    default boolean hasVariables() {
        return contains(each -> each instanceof Symbol || each instanceof Call);
    }

    /** Returns this expression with each one within it replaced, from the leaves up. */
    default Expression rewrite(UnaryOperator<Expression> rule) {
        List<Expression> parts =
                parts().stream().map(part -> part.rewrite(rule)).toList();
        if (this instanceof Operation operation) {
            return rule.apply(new Operation(operation.operator(), parts));
        } else if (this instanceof Call call) {
            return rule.apply(new Call(call.name(), parts));
        } else if (this instanceof Quantity quantity) {
            return rule.apply(new Quantity(parts.get(0), quantity.unit()));
        } else if (this instanceof Relation relation) {
            return rule.apply(new Relation(parts, relation.signs()));
        }
        return rule.apply(this instanceof Group group ? new Group(group.kind(), parts) : this);
    }
}
