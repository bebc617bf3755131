package dev.venire.grading.prompt;

import com.google.common.base.Splitter;
import dev.venire.rubric.submission.ParsedSubmission;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Changes to how a submission is shown that leave its words alone. */
final class Perturbations {
    private static final Pattern BREAK = Pattern.compile("(?<=\\p{L}[.!?]) (?=\\p{Lu})|(?<=\n)\n");
    private static final List<String> NAMES = List.of("Assistant Morgan", "Assistant Quinn");

    private Perturbations() {}

    /** Blank lines around the text, and wider gaps between its sentences and paragraphs. Fenced code stays as it is. */
    static ParsedSubmission spacedOut(ParsedSubmission submission) {
        return submission.withTurns(submission.turns().stream()
                .map(turn -> new ParsedSubmission.Turn(
                        turn.role(),
                        turn.thinking(),
                        "\n" + (turn.role().equals("assistant") ? spacedOut(turn.output()) : turn.output()) + "\n"))
                .toList());
    }

    /** The plain prompt names no author. Samples swap between two names. */
    static String byline(int sample) {
        return "The author of the next section is called " + NAMES.get(sample % NAMES.size()) + ".\n\n";
    }

    private static String spacedOut(String text) {
        List<String> pieces = Splitter.on("```").splitToList(text);
        return IntStream.range(0, pieces.size())
                .mapToObj(i -> i % 2 == 0 ? BREAK.matcher(pieces.get(i)).replaceAll("$0$0") : pieces.get(i))
                .collect(Collectors.joining("```"));
    }
}
