package dev.venire.rubric.submission;

import dev.venire.support.input.Unicode;
import dev.venire.v1.Evidence.Part;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * A submission as one criterion's judges see it: each part of its evidence is one more turn.
 *
 * @param cuts what was left out of parts that were too long, in words
 */
public record SubmissionView(ParsedSubmission submission, List<String> cuts) {
    private static final List<Part> DEFAULT_PARTS =
            List.of(Part.OUTPUT, Part.DIFF, Part.TRANSCRIPT, Part.VERIFY, Part.LINT, Part.RESOURCES);

    /** A part that is longer than the limit keeps its beginning and its end, half each. A limit of 0 is none. */
    public static SubmissionView of(ParsedSubmission whole, List<Part> sees, int limit) {
        if (sees.isEmpty() && whole.evidence().isEmpty()) {
            return new SubmissionView(whole, List.of());
        }
        List<ParsedSubmission.Turn> turns = new ArrayList<>();
        List<String> cuts = new ArrayList<>();
        for (Part part : sees.isEmpty() ? DEFAULT_PARTS : sees) {
            String name = part.name().toLowerCase(Locale.ROOT).replace('_', ' ');
            if (part == Part.OUTPUT) {
                turns.addAll(whole.turns());
                continue;
            }
            Optional<String> text = part == Part.THINKING
                    ? Optional.of(whole.byAssistant()
                                    .map(ParsedSubmission.Turn::thinking)
                                    .collect(Collectors.joining("\n"))
                                    .strip())
                            .filter(thinking -> !thinking.isEmpty())
                    : whole.evidence().text(part);
            if (text.isPresent() || !sees.isEmpty()) {
                turns.add(new ParsedSubmission.Turn(
                        name, "", cut(name, text.orElse("(None was supplied.)"), limit, cuts)));
            }
        }
        return new SubmissionView(new ParsedSubmission(turns, true, whole.evidence()), cuts);
    }

    private static String cut(String name, String text, int limit, List<String> cuts) {
        if (limit == 0 || text.length() <= limit) {
            return text;
        }
        String note = "the middle " + (text.length() - limit) + " of " + text.length() + " characters were left out";
        cuts.add(name + ": " + note);
        return Unicode.wellFormed(text.substring(0, limit / 2) + "\n[Here " + note + ".]\n"
                + text.substring(text.length() - (limit - limit / 2)));
    }
}
