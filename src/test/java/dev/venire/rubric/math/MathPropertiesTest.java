package dev.venire.rubric.math;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.AnswerRows;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MathPropertiesTest {
    private static final AnswerRows MATH = new AnswerRows("'math':{}");

    /** One value, in LaTeX and, built in another way, in plain text. */
    private record Twins(String latex, String plain) {}

    @Test
    void aRewrittenExpressionPassesAndAChangedOneDoesNot() {
        Random random = new Random(1);
        for (int i = 0; i < 300; i++) {
            Twins twins = twins(random, 3);

            assertThat(MATH.apply(twins.latex(), "\\boxed{" + twins.plain() + "}")
                            .met())
                    .as("%s", twins)
                    .isTrue();
            for (String change : List.of(" + 10^(-20)", " + x/1000", " + pi")) {
                assertThat(MATH.apply(twins.latex(), "\\boxed{" + twins.plain() + change + "}")
                                .met())
                        .as("%s%s", twins, change)
                        .isFalse();
            }
        }
    }

    @ParameterizedTest(name = "{0}{1}…{2}")
    @CsvSource(delimiter = '¦', quoteCharacter = '~', textBlock = """
            ~~        ¦ (                ¦ 2
            ~~        ¦ {                ¦ 2
            ~~        ¦ -                ¦ 3
            ~~        ¦ 9^               ¦ 9
            ~~        ¦ \\sqrt           ¦ 3
            ~~        ¦ \\sin            ¦ 3
            ~~        ¦ \\exp            ¦ 3
            9         ¦ !                ¦ ~~
            ~~        ¦ 9^{9999}/7^{9999}+ ¦ 1
            ~~        ¦ 3999!+           ¦ 1
            ~~        ¦ x^{999}          ¦ 1
            ~~        ¦ \\sum_{k=1}^{999} ¦ k
            ~~        ¦ [[1,2],[3,4]]    ¦ ~~
            ~~        ¦ (1,2)\\cup       ¦ (1,2)
            ~~        ¦ x=               ¦ 3
            3         ¦ ±1               ¦ ~~
            """)
    void aHugeOrDeepAnswerIsJustWrong(String start, String unit, String end) {
        for (int repeats : List.of(5, 35, 1_900 / unit.length(), 1_000_000 / unit.length())) {
            for (String reference : List.of("2.5", "x+1", "x<1", "[[1,2],[3,4]]")) {
                assertThat(MATH.apply(reference, "Answer: " + start + unit.repeat(repeats) + end)
                                .met())
                        .isFalse();
            }
        }
    }

    @Test
    void theLimitsAreCountsAndTheTraceNamesThem() {
        assertThat(MATH.apply("1", "Answer: " + "(".repeat(10_000_000)).reason())
                .endsWith("the limit of 2000 characters");
        assertThat(MATH.apply("1", "Answer: " + "9^".repeat(100) + "9").reason())
                .endsWith("40 levels deep");
        assertThat(MATH.apply("1", "Answer: \\sum_{j=1}^{999}\\sum_{k=1}^{999} j")
                        .reason())
                .endsWith("200000 steps");
    }

    private static Twins twins(Random random, int depth) {
        if (depth == 0) {
            String number = Integer.toString(2 + random.nextInt(8));
            return List.of(
                            new Twins(number, "(2*" + number + "/2)"),
                            new Twins("x", "x"),
                            new Twins("y_{1}", "y_1"),
                            new Twins("\\pi", "pi"),
                            new Twins("\\sqrt{" + number + "}", "(" + number + "/sqrt(" + number + "))"))
                    .get(random.nextInt(5));
        }
        Twins a = twins(random, depth - 1);
        Twins b = twins(random, random.nextInt(depth));
        List<String> forms = List.of(
                        List.of("%1$s + %2$s", "(%2$s + %1$s)"),
                        List.of("%1$s - \\left(%2$s\\right)", "(-%2$s + %1$s)"),
                        List.of("\\left(%1$s\\right)\\left(%2$s + 1\\right)", "(%1$s*%2$s + %1$s)"),
                        List.of("\\frac{%1$s}{(%2$s)^2 + 1}", "(%1$s/(1 + %2$s*%2$s))"),
                        List.of("\\left|%1$s\\right|", "sqrt(%1$s**2)"))
                .get(random.nextInt(5));
        return new Twins(
                forms.get(0).formatted(a.latex(), b.latex()), "(" + forms.get(1).formatted(a.plain(), b.plain()) + ")");
    }
}
