package dev.venire.rubric.math;

import dev.venire.rubric.math.syntax.Expression;
import dev.venire.rubric.math.syntax.Expression.Call;
import dev.venire.rubric.math.syntax.Expression.Group;
import dev.venire.rubric.math.syntax.Expression.Operation;
import dev.venire.rubric.math.syntax.Expression.Relation;
import dev.venire.rubric.math.syntax.Expression.Symbol;
import dev.venire.rubric.math.syntax.Expression.Words;
import dev.venire.rubric.math.syntax.Operator;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** An equation that only gives a value a name, such as x = 3, f(n) = 2n, AB = 4 or x ∈ [0, 1]. */
record Assignment(Expression name, Expression value) {
    private static final Set<Operator> IN_NAMES = EnumSet.of(Operator.MULTIPLY, Operator.RECIPROCAL, Operator.ABS);

    static Optional<Assignment> of(Expression expression) {
        if (!(expression instanceof Relation relation) || relation.parts().size() != 2) {
            return Optional.empty();
        }
        Expression name = relation.part(0);
        boolean assigns = (isEquation(relation) || relation.signs().get(0) == Relation.Sign.IN)
                && isName(name)
                && !relation.part(1).contains(name::equals);
        return assigns ? Optional.of(new Assignment(name, relation.part(1))) : Optional.empty();
    }

    static Relation equation(Expression left, Expression right) {
        return new Relation(List.of(left, right), List.of(Relation.Sign.EQUAL));
    }

    static boolean isEquation(Relation relation) {
        return relation.signs().stream().allMatch(sign -> sign == Relation.Sign.EQUAL || sign == Relation.Sign.ABOUT);
    }

    /** AB and |AB| : CD name things in geometry, while xy = 1 is a curve. */
    static boolean isName(Expression expression) {
        if (expression instanceof Symbol || expression instanceof Call || expression instanceof Words) {
            return true;
        } else if (expression.is(Group.Kind.PARENTHESES) || expression.is(Group.Kind.RATIO)) {
            return expression.parts().stream().allMatch(Assignment::isName);
        }
        return !expression.contains(
                part -> !(part instanceof Operation operation && IN_NAMES.contains(operation.operator()))
                        && !(part instanceof Symbol symbol
                                && Character.isUpperCase(symbol.name().charAt(0))));
    }

    /**
     * Whether the other gives a value to the same thing. A function may be called y, and a quantity may be named in
     * words, but x = 3 is not y = 3.
     */
    boolean namesTheSameAs(Assignment other) {
        if (name instanceof Call call && other.name instanceof Call otherCall) {
            return call.equals(otherCall)
                    || (call.name().equals(otherCall.name())
                            && !parameters().isEmpty()
                            && parameters().size() == other.parameters().size());
        } else if (name instanceof Words words && other.name instanceof Words otherWords) {
            return words.text().equalsIgnoreCase(otherWords.text());
        }
        return name.equals(other.name) || isAlias(name, other.name) || isAlias(other.name, name);
    }

    /** The other's value, with its function's parameters renamed to this one's. */
    Expression valueOf(Assignment other) {
        List<Expression> own = parameters();
        List<Expression> theirs = other.parameters();
        if (own.size() != theirs.size() || own.equals(theirs)) {
            return other.value;
        }
        // The names are swapped, so that a variable of the other's that has one of these names is not captured.
        return other.value.rewrite(part -> theirs.contains(part)
                ? own.get(theirs.indexOf(part))
                : own.contains(part) ? theirs.get(own.indexOf(part)) : part);
    }

    private List<Expression> parameters() {
        return name instanceof Call && name.parts().stream().allMatch(Symbol.class::isInstance)
                ? name.parts()
                : List.of();
    }

    private static boolean isAlias(Expression name, Expression other) {
        return name instanceof Words || (name.equals(new Symbol("y")) && other instanceof Call);
    }
}
