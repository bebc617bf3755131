package dev.venire.rubric.answer;

import com.google.common.base.CharMatcher;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Normalises an answer or a reference, so that the two can be compared: it applies Unicode NFKC, collapses white space,
 * and removes a final full stop, LaTeX's boxes, text commands and math delimiters.
 */
public final class AnswerNormalizer {
    private static final Pattern WRAPPER = Pattern.compile("\\\\(?:boxed|fbox|text|textbf|textit|mathrm|mathbf)\\{");
    private static final Pattern OUTER_SPACING = Pattern.compile("^\\\\(?:displaystyle|[,;])|\\\\,\\z");
    private static final int MAX_WRAPPERS = 8;

    /** In Japanese and Korean, the "is" of "the answer is" comes after the answer. */
    private static final List<String> COPULAS = List.of("です", "입니다");

    private static final List<List<String>> MATH_DELIMITERS =
            List.of(List.of("$$", "$$"), List.of("$", "$"), List.of("\\(", "\\)"), List.of("\\[", "\\]"));

    // These mark where to insert a separator, because NFKC alone would merge a superscript, subscript or fraction into
    // the number before it: 10² would become 102, and 1½ would become 11⁄2.
    private static final Pattern SUPERSCRIPT = Pattern.compile("(?<=[\\p{Nd})])(?=[²³¹\\u2070-\\u207F])");
    private static final Pattern SUBSCRIPT = Pattern.compile("(?<=\\p{Nd})(?=[\\u2080-\\u2089])");
    private static final Pattern FRACTION = Pattern.compile("(?<=\\p{Nd})(?=[¼-¾\\u2150-\\u215F])");

    private AnswerNormalizer() {}

    public static String normalize(String text) {
        String form = CharMatcher.whitespace().trimAndCollapseFrom(compatibilityForm(text), ' ');
        for (int i = 0; i < MAX_WRAPPERS; i++) {
            form = unwrap(form).strip();
        }
        return form;
    }

    /** Folds case for comparison. Going through upper case makes ß equal to SS, and both Greek sigmas become σ. */
    public static String foldCase(String text) {
        return text.toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT).replace('ς', 'σ');
    }

    private static String compatibilityForm(String text) {
        if (CharMatcher.ascii().matchesAllOf(text)) {
            return text;
        }
        String marked = SUPERSCRIPT.matcher(text).replaceAll("^");
        marked = SUBSCRIPT.matcher(marked).replaceAll("_");
        marked = FRACTION.matcher(marked).replaceAll(" ");
        return Normalizer.normalize(marked, Normalizer.Form.NFKC)
                .replace('−', '-')
                .replace('⁄', '/');
    }

    private static String unwrap(String text) {
        int last = text.length() - 1;
        if (last > 0 && (text.endsWith("。") || (text.endsWith(".") && !text.endsWith("..")))) {
            return text.substring(0, last);
        }
        for (String copula : COPULAS) {
            if (text.endsWith(copula) && text.length() > copula.length()) {
                return text.substring(0, text.length() - copula.length());
            }
        }
        if (text.startsWith("\\") || text.endsWith(",")) {
            String bare = OUTER_SPACING.matcher(text).replaceAll("");
            if (bare.length() < text.length()) {
                return bare;
            }
        }
        Matcher wrapper = WRAPPER.matcher(text);
        if (wrapper.lookingAt() && Enclosure.closingBrace(text, wrapper.end(), text.length()) == last) {
            return text.substring(wrapper.end(), last);
        }
        for (List<String> pair : MATH_DELIMITERS) {
            int from = pair.get(0).length();
            int to = text.length() - pair.get(1).length();
            if (to > from && text.startsWith(pair.get(0)) && text.indexOf(pair.get(1), from) == to) {
                return text.substring(from, to);
            }
        }
        return text;
    }
}
