package dev.venire.rubric.math;

import com.google.common.base.CharMatcher;
import com.google.common.collect.Lists;
import com.google.common.collect.Streams;
import dev.venire.rubric.answer.FinalAnswer;
import dev.venire.rubric.answer.MarkdownEmphasis;
import dev.venire.rubric.answer.Sentences;
import dev.venire.rubric.answer.Wording;
import dev.venire.rubric.math.syntax.Expression.Words;
import dev.venire.rubric.math.syntax.Formula;
import dev.venire.rubric.math.syntax.UnreadableException;
import dev.venire.rubric.math.value.StepBudget;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Reads the one value that a text gives. Most answers are a formula from end to end. In prose, the value is the only
 * one that the conclusion claims, and a hedge, a bound or a second value makes the text unreadable.
 */
final class ProseReader {
    /** Matches what only decorates a text: emoji, arrows, HTML tags, quotes, struck-out text and an option's label. */
    private static final Pattern DECORATION =
            Pattern.compile("[\\p{So}&&[^°℃℉]]|[\\uFE0F∴∎→⇒]|^=>|^[-•] (?=\\p{L}{2})|</?[a-z]{1,10}>|~~[^~]++~~"
                    + "|\\\\(?:blacksquare|checkmark|therefore)|^'|(?<=^'.{1,40})'|\\b(?:US|R|A|C)(?=\\$ ?\\d)"
                    + "|^(?:\\$?\\\\\\w{4,6}\\{)\\([A-E]\\) ?}(?=.*\\d)|^\\([A-E]\\) (?=[-$\\\\]?\\d)");

    /** Matches the number of a step or of a list's item, which is no value. */
    private static final Pattern STEP_NUMBER = Pattern.compile("^[#* ]*+(?:Step \\d++[:.]?|\\d++[.)](?= \\p{L}))");

    private static final Pattern CONCLUSION =
            Pattern.compile("(?:[,;] (?:and )?(?:so|thus|hence|therefore)| Therefore| Thus| Hence| So)\\b|所以|因此");
    private static final Pattern REASON = Pattern.compile(
            "(?<=\\S),? \\(?(?:because|since)\\b|，?因为|, (?:which|where|attained|achieved)\\b| \\((?=[^()]*\\p{L}{2}[^()]*\\)\\.?\\z)");
    private static final Pattern RESTATEMENT =
            Pattern.compile("^(?<value>[^\\\\()]*[\\d%] )\\((?<remark>[^\\\\()]++)\\)\\.?\\z");
    private static final Pattern TEXT_COMMAND = Pattern.compile("\\\\(?:text|mbox)\\{([^{}]*+)}");
    private static final CharMatcher DIGIT = CharMatcher.forPredicate(Character::isDigit);

    private ProseReader() {}

    static Formula readAnswer(FinalAnswer answer) {
        String text = plain(
                answer.marked()
                        ? answer.text()
                        : STEP_NUMBER.matcher(answer.text()).replaceFirst(""));
        try {
            Formula formula = Formula.parse(withRestatementSetApart(text));
            // A text command may hold an answer in words, such as "June 20", or a sentence that gives a value.
            return formula.expression() instanceof Words words && DIGIT.matchesAnyOf(words.text())
                    ? withValueOfWords(formula, words)
                    : formula;
        } catch (UnreadableException notAFormula) {
            return onlyValue(claimedValues(prose(text, notAFormula)));
        }
    }

    static Formula readFormula(String reference) {
        return Formula.parse(plain(reference));
    }

    /** Reads a formula, or a sentence that holds one number. Unlike an answer, it has nothing cut from it. */
    static Formula readNumber(String reference) {
        String text = plain(reference);
        try {
            return Formula.parse(text);
        } catch (UnreadableException notAFormula) {
            return onlyValue(new Sentence(prose(text, notAFormula)).values());
        }
    }

    private static String plain(String written) {
        if (Formula.isSmallWholeNumber(written)) {
            return written;
        } else if (written.isBlank()) {
            throw new UnreadableException("it is empty");
        }
        Formula.checkLength(written);
        return DECORATION
                .matcher(MarkdownEmphasis.remove(written))
                .replaceAll("")
                .strip();
    }

    /** A text without words is a formula, so its own error is the one to report. */
    private static String prose(String text, UnreadableException notAFormula) {
        String prose = TEXT_COMMAND.matcher(text).replaceAll(" $1 ").strip();
        if (!new Sentence(prose).hasWords()) {
            throw notAFormula;
        }
        return prose;
    }

    private static Formula withValueOfWords(Formula formula, Words words) {
        try {
            return new Formula(
                    formula.spelling(),
                    List.of(words, onlyValue(claimedValues(words.text())).expression()));
        } catch (UnreadableException onlyWords) {
            return formula;
        }
    }

    /** In "42 (6 × 7)" the brackets restate the number, and do not multiply it. */
    private static String withRestatementSetApart(String text) {
        Matcher parts = RESTATEMENT.matcher(text);
        boolean restates = text.contains(" (")
                && parts.matches()
                && Stream.of(parts.group("value"), parts.group("remark"))
                        .allMatch(part -> Formula.tryToParse(part)
                                .filter(formula -> !formula.expression().hasVariables())
                                .isPresent());
        return restates ? parts.group("remark") + " = " + parts.group("value") : text;
    }

    /** A text may hold a whole solution, whose result is in the last sentence that has a value. */
    private static List<Formula> claimedValues(String text) {
        List<String> sentences =
                Lists.reverse(Sentences.split(CharMatcher.whitespace().collapseFrom(text, ' ')));
        for (int i = 0; i < sentences.size(); i++) {
            String sentence = sentences.get(i);
            List<Formula> values = new Sentence(conclusionOf(sentence)).values();
            if (values.isEmpty()) {
                continue;
            } else if (i > 0 && Wording.startsWithRetraction(sentences.get(i - 1), 0)) {
                throw new UnreadableException("it is taken back");
            } else if (Wording.startsWithOr(sentence) || sentence.endsWith("?")) {
                throw new UnreadableException("it hedges");
            }
            return values;
        }
        return List.of();
    }

    /** The part of a sentence after its last "so", and before any reason or remark that offers no other value. */
    private static String conclusionOf(String sentence) {
        String conclusion = Streams.findLast(CONCLUSION.splitAsStream(sentence).filter(DIGIT::matchesAnyOf))
                .orElse(sentence);
        Matcher reason = REASON.matcher(conclusion);
        boolean isAside = reason.find()
                && DIGIT.matchesAnyOf(conclusion.substring(0, reason.start()))
                && !Wording.offersValue(conclusion.substring(reason.start()))
                && !Wording.startsWithRetraction(conclusion, reason.start());
        return isAside ? conclusion.substring(0, reason.start()) : conclusion;
    }

    private static Formula onlyValue(List<Formula> values) {
        if (values.isEmpty()) {
            throw new UnreadableException("it gives no value");
        }
        StepBudget budget = new StepBudget();
        if (!values.stream()
                .skip(1)
                .allMatch(value -> Equivalence.holds(values.get(0), value, Tolerance.NONE, budget))) {
            throw new UnreadableException("it holds several different values");
        }
        return values.get(0);
    }
}
