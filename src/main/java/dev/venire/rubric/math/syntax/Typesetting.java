package dev.venire.rubric.math.syntax;

import com.google.common.base.CharMatcher;
import java.text.Normalizer;
import java.util.List;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Rewrites what is awkward to read a token at a time, such as raised digits, accents and full-width forms. */
final class Typesetting {
    /** A rewrite is tried only on a text that holds its trigger, which saves the time of a search. */
    private record Rewrite(String trigger, Pattern pattern, Function<MatchResult, String> replacement) {
        Rewrite(String trigger, String pattern, String replacement) {
            this(trigger, Pattern.compile(pattern), match -> replacement);
        }
    }

    private static final String SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ";
    private static final Pattern RAISED = Pattern.compile("[" + SUPERSCRIPTS + "]++|[₀-₉]++|[¼-¾⅐-⅞]");
    private static final Pattern OTHER_DIGIT = Pattern.compile("[\\p{Nd}&&[^0-9]]");
    private static final Pattern OTHER_CURRENCY = Pattern.compile("[\\p{Sc}&&[^$€£¥¢]]");
    private static final Pattern ESCAPED_COMMAND = Pattern.compile("\\\\\\\\(?=[a-zA-Z]{2})");

    private static final List<Rewrite> REWRITES = List.of(
            new Rewrite("circ", "\\^ ?(?:\\{ ?\\\\circ ?}|\\\\circ)", "°"),
            new Rewrite("°", "\\^\\{°}|\\^°", "°"),
            new Rewrite(
                    "^",
                    "(?<=\\d)\\^(?:\\{(?:\\\\\\w{4,6}\\{(st|nd|rd|th)}|(st|nd|rd|th))}|\\\\text\\{(st|nd|rd|th)})",
                    "$1$2$3"),
            new Rewrite("prime", "\\^\\{\\\\prime ?\\\\prime}", "''"),
            new Rewrite("prime", "\\^(?:\\{\\\\prime}|\\\\prime)", "'"),
            new Rewrite(
                    "\\",
                    "\\\\(bar|hat|vec|dot|tilde|overline) ?(?:\\{([a-zA-Z]{1,3})}|(?<= )([a-zA-Z]))",
                    " $2$3_{$1}"),
            new Rewrite(
                    "\\", "(?<=\\\\\\\\)\\[\\d[\\d.]{0,4}[a-z]{2}]|\\\\(?:(?:text)?color|hspace)\\{[\\w.]{1,20}}", " "),
            new Rewrite("{d", "\\\\d?frac\\{d([a-z])}\\{d([a-z])}", "$1'"),
            new Rewrite(
                    "\\mu",
                    "(?<=\\d)(?:\\\\?[ ,])?\\\\mu ?(?:\\\\\\w{4,6}\\{ ?([a-zA-Z])}|(?<= )([mgsCFA])\\b)",
                    "\\\\text{micro$1$2}"),
            new Rewrite("Omega", "(?<=\\d[ ,]|\\d\\\\[ ,])\\\\Omega", "\\\\text{ohm}"),
            new Rewrite(".", "\\.(\\d*?)(\\d)\\2{2,}+(?:\\.\\.\\.|\\\\l?dots)", ".$1\\\\overline{$2}"),
            new Rewrite("U", "(?<=[)\\]]) ?U ?(?=[(\\[])", "∪"),
            new Rewrite("mathbb", "\\\\mathbb ?(?:\\{R}|R)", "ℝ"),
            new Rewrite("mathbb", "\\\\mathbb ?\\{([A-Z])}", " $1"),
            new Rewrite("real numbers", "(?i)all real numbers", "ℝ"),
            new Rewrite("olution", "(?i)\\bno (?:real )?solutions?", "∅"),
            // A system of equations is a list of them.
            new Rewrite(
                    "\\begin",
                    Pattern.compile("(?s)\\\\begin\\{(cases|aligned)}(.*)\\\\end\\{\\1}"),
                    system -> Matcher.quoteReplacement(
                            system.group(2).replace("&", "").replace("\\\\", ","))));

    private Typesetting() {}

    static String simplify(String text) {
        String plain = CharMatcher.ascii().matchesAllOf(text) ? text : withoutSpecialForms(text);
        // A command whose backslash was escaped twice is a line break only in an environment.
        if (plain.contains("\\\\") && !plain.contains("\\begin")) {
            plain = ESCAPED_COMMAND.matcher(plain).replaceAll("\\\\");
        }
        for (Rewrite rewrite : REWRITES) {
            if (plain.contains(rewrite.trigger())) {
                plain = rewrite.pattern().matcher(plain).replaceAll(rewrite.replacement());
            }
        }
        return plain;
    }

    private static String withoutSpecialForms(String text) {
        String latex = RAISED.matcher(text.replace("ℝ", "\\mathbb{R}").replace('º', '°'))
                .replaceAll(run -> Matcher.quoteReplacement(inLatex(run.group())));
        return OTHER_DIGIT
                .matcher(Normalizer.normalize(OTHER_CURRENCY.matcher(latex).replaceAll(" "), Normalizer.Form.NFKC))
                .replaceAll(
                        digit -> Integer.toString(Character.digit(digit.group().codePointAt(0), 10)));
    }

    private static String inLatex(String run) {
        String digits = Normalizer.normalize(run, Normalizer.Form.NFKC);
        if (digits.contains("⁄")) {
            return "\\frac{" + digits.replace("⁄", "}{") + "}";
        }
        return (SUPERSCRIPTS.indexOf(run.charAt(0)) >= 0 ? "^{" : "_{") + digits + "}";
    }
}
