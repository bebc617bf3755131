package dev.venire.rubric.math;

import com.google.common.collect.Streams;
import dev.venire.rubric.math.syntax.Expression;
import dev.venire.rubric.math.syntax.Expression.Group;
import dev.venire.rubric.math.syntax.Expression.Operation;
import dev.venire.rubric.math.syntax.Expression.Symbol;
import dev.venire.rubric.math.syntax.Operator;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Set;

/** Takes an answer apart into the values that it lists: "x = 1 or x = 2", {1, 2} and 1.5 ± 0.5 have two each. */
final class Items {
    private static final Set<Expression> ROOTS = Set.of(new Symbol("x_1"), new Symbol("x_2"));

    private Items() {}

    /** A solution in several unknowns, such as "x = 1, y = 2", is one item. */
    static List<Expression> of(Expression answer) {
        if (answer.is(Group.Kind.SET)) {
            return answer.parts().stream()
                    .flatMap(part -> withEachSign(part).stream())
                    .toList();
        } else if (answer.is(Group.Kind.ALTERNATIVES)
                || (answer.is(Group.Kind.LIST) && solution(answer).isEmpty())) {
            return answer.parts().stream()
                    .flatMap(part -> (part.is(Group.Kind.SET) ? List.of(part) : of(part)).stream())
                    .toList();
        }
        Assignment named = Assignment.of(answer).orElse(null);
        if (named != null && named.value().is(Group.Kind.SET)) {
            return of(named.value()).stream()
                    .<Expression>map(value -> Assignment.equation(named.name(), value))
                    .toList();
        } else if (named != null && ROOTS.contains(named.name())) {
            return withEachSign(Assignment.equation(new Symbol("x"), named.value()));
        }
        return withEachSign(answer);
    }

    /**
     * The values of a solution in several unknowns, or none if the answer is not one. They are in the order in which a
     * tuple would have them. The roots x₁ and x₂ are values of one unknown, and have no order.
     */
    static List<Assignment> solution(Expression answer) {
        List<Assignment> values = new ArrayList<>();
        Assignment tuple = Assignment.of(answer).orElse(null);
        if (tuple != null
                && tuple.name().is(Group.Kind.PARENTHESES)
                && tuple.value().is(Group.Kind.PARENTHESES)
                && tuple.name().parts().size() == tuple.value().parts().size()) {
            Streams.forEachPair(
                    tuple.name().parts().stream(),
                    tuple.value().parts().stream(),
                    (name, value) -> values.add(new Assignment(name, value)));
            return values;
        } else if (!answer.is(Group.Kind.LIST)) {
            return List.of();
        }
        answer.parts().forEach(part -> Assignment.of(part).ifPresent(values::add));
        List<Expression> names =
                values.stream().map(Assignment::name).distinct().toList();
        if (names.size() < answer.parts().size() || ROOTS.containsAll(names)) {
            return List.of();
        }
        // Letters that follow each other in the alphabet, such as x, y and z, have that order in a tuple.
        IntSummaryStatistics letters = names.stream().mapToInt(Items::letterOf).summaryStatistics();
        if (letters.getMin() > 0 && letters.getMax() - letters.getMin() == names.size() - 1) {
            values.sort(Comparator.comparingInt(value -> letterOf(value.name())));
        }
        return values;
    }

    /** The letter of a name that is only one, and otherwise 0. */
    private static int letterOf(Expression name) {
        return name instanceof Symbol symbol && symbol.name().length() == 1
                ? symbol.name().charAt(0)
                : 0;
    }

    /** With two or more ± signs it is not clear whether they vary together, so they are left as they are. */
    private static List<Expression> withEachSign(Expression value) {
        if (value.count(part -> part.is(Operator.PLUS_MINUS)) != 1) {
            return List.of(value);
        }
        return List.of(
                value.rewrite(part -> part.is(Operator.PLUS_MINUS) ? part.part(0) : part),
                value.rewrite(
                        part -> part.is(Operator.PLUS_MINUS) ? Operation.of(Operator.NEGATE, part.part(0)) : part));
    }
}
