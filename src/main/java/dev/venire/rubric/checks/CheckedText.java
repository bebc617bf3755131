package dev.venire.rubric.checks;

import com.google.common.base.Suppliers;
import dev.venire.rubric.answer.AnswerFinder;
import dev.venire.rubric.answer.AnswerNormalizer;
import dev.venire.rubric.answer.FinalAnswer;
import dev.venire.rubric.answer.MarkdownEmphasis;
import dev.venire.rubric.evidence.ParsedEvidence;
import dev.venire.rubric.math.MathAnswer;
import dev.venire.rubric.math.syntax.UnreadableException;
import java.text.Normalizer;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The input to a check: a submission's output and evidence. The final answer, its normalised forms and its value are
 * each worked out once, on first use, and shared by all checks.
 */
public final class CheckedText {
    private static final Pattern TOOL_MARKER = Pattern.compile("(?i)tool[_▁](?:call|response|result|output)|<function");

    private final String output;
    private final String outputWithTools;
    private final ParsedEvidence evidence;
    private final Supplier<FinalAnswer> answer;
    private final Supplier<List<String>> exactForms;
    private final Supplier<List<String>> foldedForms;
    private final Supplier<MathAnswer> value;
    private final Supplier<String> composedOutput;
    private final Supplier<String> foldedOutput;

    public CheckedText(String text) {
        this(text, text, ParsedEvidence.NONE, AnswerFinder.DEFAULT);
    }

    public CheckedText(String text, String outputWithTools, ParsedEvidence evidence, AnswerFinder finder) {
        this.outputWithTools = outputWithTools;
        this.evidence = evidence;
        output = text;
        answer = Suppliers.memoize(() -> finder.find(text));
        exactForms = Suppliers.memoize(() -> normalForms(answer.get()));
        foldedForms = Suppliers.memoize(
                () -> exactForms.get().stream().map(AnswerNormalizer::foldCase).toList());
        value = Suppliers.memoize(() -> MathAnswer.of(answer.get()));
        composedOutput = Suppliers.memoize(() -> Normalizer.normalize(text, Normalizer.Form.NFC));
        foldedOutput = Suppliers.memoize(() -> AnswerNormalizer.foldCase(composedOutput.get()));
    }

    public ParsedEvidence evidence() {
        return evidence;
    }

    String output() {
        return output;
    }

    /** The text to search for a pattern. One that names a tool's marker is about the use of tools, and so sees it. */
    CheckedText searchedFor(String pattern) {
        return !outputWithTools.equals(output) && TOOL_MARKER.matcher(pattern).find()
                ? new CheckedText(outputWithTools)
                : this;
    }

    /** The output in Unicode's composed form. */
    String output(boolean caseSensitive) {
        return caseSensitive ? composedOutput.get() : foldedOutput.get();
    }

    FinalAnswer answer() {
        return answer.get();
    }

    /** Tests the final answer, unless it is missing, negated or taken back. */
    Check.Finding testAnswer(Function<FinalAnswer, Check.Finding> test) {
        FinalAnswer found = answer.get();
        return found.objection() == null ? test.apply(found) : Check.Finding.unmet(found.text(), found.objection());
    }

    /** Tests the value of the final answer, unless it cannot be read. */
    Check.Finding testValue(Function<MathAnswer, Check.Finding> test) {
        return testAnswer(found -> {
            try {
                return test.apply(value.get());
            } catch (UnreadableException e) {
                return Check.Finding.unmet(found.text(), "the answer cannot be read: " + e.getMessage());
            }
        });
    }

    /**
     * The normalised final answer, without and with the rest of its line, and without and with Markdown emphasis. All
     * are needed, because a full stop, or the underscores of {@code __init__}, may be part of the answer.
     */
    List<String> answerForms(boolean caseSensitive) {
        return caseSensitive ? exactForms.get() : foldedForms.get();
    }

    private static List<String> normalForms(FinalAnswer answer) {
        return Stream.of(answer.text(), answer.line())
                .distinct()
                .flatMap(written -> Stream.of(MarkdownEmphasis.remove(written), written))
                .distinct()
                .map(AnswerNormalizer::normalize)
                .toList();
    }
}
