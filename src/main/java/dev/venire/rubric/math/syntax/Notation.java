package dev.venire.rubric.math.syntax;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.collect.Lists;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** The many ways to write each sign and function, and the one form that the parser knows it by. */
public final class Notation {
    /** The functions of one argument, or of a list. */
    static final Map<String, Operator> FUNCTIONS = functions();

    /** Each line is a sign, followed by its other spellings. A LaTeX command is also known by its plain name. */
    private static final Map<String, String> SIGNS = spellings("""
            * \\cdot \\times \\ast × · ⋅ ∗ ∙
            / \\div ÷ ∕ ⁄
            - − – —
            ^ **
            ± \\pm +/- +-
            ∓ \\mp
            = ==
            ≈ \\approx \\simeq \\doteq \\sim
            ≠ \\ne \\neq != <>
            < \\lt
            > \\gt
            ≤ \\le \\leq \\leqslant \\leqq <= ⩽ ≦
            ≥ \\ge \\geq \\geqslant \\geqq >= ⩾ ≧
            ∈ \\in
            ∪ \\cup
            ∩ \\cap
            ∖ \\setminus \\backslash
            | \\mid \\vert \\lvert \\rvert \\| ∣
            : \\colon ∶
            , 、
            . 。 ।
            ⟨ \\langle
            ⟩ \\rangle
            ⌊ \\lfloor
            ⌋ \\rfloor
            ⌈ \\lceil
            ⌉ \\rceil
            \\{ \\lbrace
            \\} \\rbrace
            [ \\lbrack
            ] \\rbrack
            % \\%
            $ \\$
            £ \\pounds
            ° \\degree \\textdegree
            π \\pi pi
            ∞ \\infty infinity Infinity inf oo
            ∅ \\emptyset \\varnothing
            √ \\sqrt sqrt
            ∛ cbrt
            frac \\frac \\dfrac \\tfrac \\cfrac
            binom \\binom \\dbinom \\tbinom
            choose \\choose
            over \\over
            ∑ \\sum
            ∏ \\prod
            log \\log log \\lg lg
            exp \\exp exp
            and and \\land \\wedge 和 且 与 und
            or or \\lor \\vee 或 或者 oder ou
            """);

    private static final String PLAIN_SIGNS = "+-*/^_=<>()[]{}|,;:.!%&°±∓≈≠≤≥∈∪∩∖⟨⟩⌊⌋⌈⌉π∞∅√∛∑∏ℝ€£¥¢";

    private static final Map<String, String> GREEK = greek("""
            alpha α beta β gamma γ delta δ epsilon ε varepsilon ε zeta ζ eta η theta θ vartheta θ kappa κ lambda λ mu μ
            nu ν xi ξ rho ρ sigma σ tau τ phi φ varphi φ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Sigma Σ
            Phi Φ Psi Ψ Omega Ω ell l hbar ħ""");

    /** Commands that only change how their argument looks, and are skipped. */
    static final Set<String> STYLES = Set.of(
            "left",
            "right",
            "middle",
            "big",
            "Big",
            "bigg",
            "Bigg",
            "bigl",
            "bigr",
            "Bigl",
            "Bigr",
            "biggl",
            "biggr",
            "displaystyle",
            "textstyle",
            "limits",
            "boxed",
            "fbox",
            "mathbf",
            "mathit",
            "bm",
            "boldsymbol",
            "quad",
            "qquad",
            "large",
            "Large",
            "rm",
            "bf",
            "underline");

    static final Set<String> TEXT_COMMANDS = Set.of(
            "text",
            "textbf",
            "textit",
            "textrm",
            "textsf",
            "texttt",
            "textnormal",
            "mbox",
            "mathrm",
            "mathsf",
            "operatorname");

    private Notation() {}

    /** Whether a plain word, such as {@code sqrt} or {@code pi}, is part of a formula. */
    public static boolean isMathWord(String word) {
        return sign(word)
                .filter(sign -> !sign.equals("and") && !sign.equals("or"))
                .isPresent();
    }

    public static boolean isUnit(String word) {
        return Unit.named(word).isPresent();
    }

    static Optional<String> sign(String spelling) {
        if (spelling.length() == 1 && PLAIN_SIGNS.contains(spelling)) {
            return Optional.of(spelling);
        }
        String name = spelling.startsWith("\\") ? spelling.substring(1) : spelling;
        return FUNCTIONS.containsKey(name) ? Optional.of(name) : Optional.ofNullable(SIGNS.get(spelling));
    }

    static Optional<String> greekLetter(String name) {
        return Optional.ofNullable(GREEK.get(name));
    }

    private static Map<String, Operator> functions() {
        Map<String, Operator> functions = new HashMap<>(Map.of(
                "asin",
                Operator.ARCSIN,
                "acos",
                Operator.ARCCOS,
                "atan",
                Operator.ARCTAN,
                "arctg",
                Operator.ARCTAN,
                "tg",
                Operator.TAN,
                "ctg",
                Operator.COT));
        EnumSet.range(Operator.LN, Operator.TANH).stream()
                .filter(function -> function != Operator.FACTORIAL && function != Operator.BINOMIAL)
                .forEach(function -> functions.put(function.name().toLowerCase(Locale.ROOT), function));
        return Map.copyOf(functions);
    }

    private static Map<String, String> spellings(String lines) {
        Map<String, String> signs = new HashMap<>();
        lines.lines()
                .map(Splitter.on(' ')::splitToList)
                .forEach(line -> line.subList(1, line.size()).forEach(spelling -> signs.put(spelling, line.get(0))));
        List.of("\\{", "\\}", "\\\\").forEach(sign -> signs.put(sign, sign));
        return Map.copyOf(signs);
    }

    private static Map<String, String> greek(String pairs) {
        return Lists.partition(Splitter.on(CharMatcher.whitespace()).splitToList(pairs), 2).stream()
                .collect(Collectors.toUnmodifiableMap(pair -> pair.get(0), pair -> pair.get(1)));
    }
}
