package dev.venire.rubric.checks;

import com.google.common.base.Suppliers;
import dev.venire.rubric.answer.AnswerFinder;
import dev.venire.rubric.answer.AnswerNormalizer;
import dev.venire.rubric.answer.MarkdownEmphasis;
import dev.venire.rubric.evidence.ParsedEvidence;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The input to a check: a submission's output and evidence. The final answer and its normalised forms are computed
 * once, on first use, and shared by all checks.
 */
public final class CheckedText {
    private final String output;
    private final ParsedEvidence evidence;
    private final Supplier<String> answer;
    private final Supplier<List<String>> exactForms;
    private final Supplier<List<String>> foldedForms;

    public CheckedText(String text) {
        this(text, ParsedEvidence.NONE, AnswerFinder.DEFAULT);
    }

    public CheckedText(String text, ParsedEvidence evidence, AnswerFinder finder) {
        this.evidence = evidence;
        output = text;
        answer = Suppliers.memoize(() -> finder.find(text));
        exactForms = Suppliers.memoize(() -> normalForms(answer.get()));
        foldedForms = Suppliers.memoize(
                () -> exactForms.get().stream().map(AnswerNormalizer::foldCase).toList());
    }

    public ParsedEvidence evidence() {
        return evidence;
    }

    String output() {
        return output;
    }

    String answer() {
        return answer.get();
    }

    /**
     * The normalised final answer, first without Markdown emphasis and then as written. Both are needed, because marks
     * such as the underscores of {@code __init__} may be part of the answer.
     */
    List<String> answerForms(boolean caseSensitive) {
        return caseSensitive ? exactForms.get() : foldedForms.get();
    }

    private static List<String> normalForms(String answer) {
        return Stream.of(MarkdownEmphasis.remove(answer), answer)
                .distinct()
                .map(AnswerNormalizer::normalize)
                .toList();
    }
}
