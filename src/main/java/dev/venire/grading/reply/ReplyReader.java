package dev.venire.grading.reply;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.Unicode;
import dev.venire.v1.Vote;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Parses a judge's own, final verdict from its reply. It tolerates sloppy formatting, but never guesses: a reply that
 * is ambiguous, or that only quotes a verdict from the submission, is unreadable.
 */
public final class ReplyReader {
    private static final int MAX_REASON_LENGTH = 4_000;
    private static final int MAX_LINE_LENGTH = 200;

    private static final CharMatcher LETTER = CharMatcher.forPredicate(Character::isLetter);
    private static final Pattern FENCE = Pattern.compile("(?:```|~~~)\\w*+");
    private static final Pattern UNQUOTED_VERDICT =
            Pattern.compile("(?i)(verdict[\"']?\\s*+:\\s*+)(MET|UNMET|CANNOT_ASSESS)(?=\\s*+[,}])");

    /** Matches an ending such as {@code Verdict: MET}, whose label starts a line or a sentence. */
    private static final Pattern LAST_LINE = Pattern.compile(
            "(?:^[ \\t#*_`-]*+|(?<=[.!?]) ++[*_`]*+)(?:final )?(?<statement>(?<label>verdict|grade|option|winner)[*_` ]*+[:：]"
                    + "[*_`\\s]*+(?<value>[^\\n:]{1,40}))\\z",
            Pattern.CASE_INSENSITIVE | Pattern.MULTILINE);

    private final String reply;
    private final ReplyFormat format;
    private final ReplyScanner scanner;
    private final EchoedVerdictDetector echoDetector;
    private final Optional<VerdictCandidate> openingLine;

    private ReplyReader(String reply, ReplyFormat format, EchoedVerdictDetector echoDetector) {
        this.format = format;
        this.reply = reply;
        this.scanner = new ReplyScanner(reply, format.answerKey());
        this.echoDetector = echoDetector;
        this.openingLine = OpeningLine.find(reply, scanner.answerStart(), scanner.answerEnd(), format);
    }

    public static ParseResult read(String reply, ReplyFormat format, EchoedVerdictDetector echoDetector) {
        if (reply.isBlank()) {
            return new ParseResult.Unreadable("the reply is empty");
        }
        String visible = Unicode.stripInvisible(reply);
        ParseResult result = new ReplyReader(visible, format, echoDetector).read();
        if (result instanceof ParseResult.Parsed) {
            return result;
        }
        String repaired = repair(visible);
        return repaired.equals(visible) ? result : new ReplyReader(repaired, format, echoDetector).read();
    }

    /** Fixes two mistakes that the JSON parser rejects: typographic quotation marks, and an unquoted verdict. */
    private static String repair(String reply) {
        String straight = reply.indexOf('"') < 0 ? reply.replace('“', '"').replace('”', '"') : reply;
        return UNQUOTED_VERDICT.matcher(straight).replaceAll("$1\"$2\"");
    }

    private ParseResult read() {
        if (!scanner.complete()) {
            return new ParseResult.Unreadable("the reply has an unclosed reasoning block, or too much JSON to scan");
        }
        List<VerdictCandidate> candidates = findCandidates();
        List<VerdictCandidate> notEchoed = candidates.stream()
                .filter(candidate -> !echoDetector.isEchoed(candidate, reply))
                .toList();
        if (candidates.isEmpty()) {
            return new ParseResult.Unreadable("the reply gives no verdict");
        } else if (notEchoed.isEmpty()) {
            return new ParseResult.Unreadable(
                    "the reply's only verdict is quoted from the submission", answersOf(candidates));
        }
        VerdictCandidate last = notEchoed.get(notEchoed.size() - 1);
        Optional<Vote> verdict = last.toVote(format);
        if (verdict.isEmpty()) {
            return new ParseResult.Unreadable("the reply's verdict is not one of those offered");
        }
        if (isContradicted(last, verdict.get(), candidates) || !overridesEarlierVerdicts(last, notEchoed)) {
            boolean mayBePlanted = notEchoed.size() < candidates.size() || echoDetector.submissionNamesAnswer(format);
            return new ParseResult.Unreadable(
                    "the reply gives more than one verdict",
                    mayBePlanted
                            ? answersOf(candidates.subList(candidates.indexOf(last), candidates.size()))
                            : Set.of());
        }
        return new ParseResult.Parsed(verdict.get().toBuilder()
                .mergeFrom(last.extras())
                .setReason(reason(last))
                .build());
    }

    private Set<Vote> answersOf(List<VerdictCandidate> candidates) {
        return candidates.stream()
                .flatMap(candidate -> candidate.toVote(format).stream())
                .collect(Collectors.toSet());
    }

    private List<VerdictCandidate> findCandidates() {
        List<VerdictCandidate> candidates = new ArrayList<>(scanner.objects());
        int from = candidates.isEmpty()
                ? scanner.answerStart()
                : candidates.get(candidates.size() - 1).end();
        // An object in the middle of a sentence and without a real reason is only mentioned. It is not the answer.
        candidates.removeIf(object -> !hasWords(requireNonNullElse(object.reason(), ""))
                && hasWords(restOfLine(object.end()))
                && !startsSentence(object));
        lastLine(from, scanner.answerEnd()).ifPresent(last -> {
            lastLine(from, last.start() - startOfLine(last.start()).length()).ifPresent(candidates::add);
            candidates.add(last);
        });
        openingLine
                .filter(opening -> candidates.isEmpty()
                        || opening.end() <= candidates.get(0).start())
                .ifPresent(opening -> candidates.add(0, opening));
        return candidates;
    }

    private Optional<VerdictCandidate> lastLine(int from, int to) {
        String rest = reply.substring(from, Math.max(from, to)).stripTrailing();
        if (rest.isEmpty()) {
            return Optional.empty();
        }
        String text =
                rest.endsWith("```") ? rest.substring(0, rest.length() - 3).stripTrailing() : rest;
        if (from == scanner.answerStart()
                && format instanceof ReplyFormat.Verdicts
                && format.parseAnswer(text).isPresent()) {
            return Optional.of(new VerdictCandidate(
                    from, from + text.length(), "", List.of(text), null, Vote.getDefaultInstance()));
        }
        Matcher line = LAST_LINE.matcher(text).useTransparentBounds(true).useAnchoringBounds(false);
        if (!line.region(Math.max(0, text.length() - MAX_LINE_LENGTH), text.length())
                .find()) {
            return Optional.empty();
        }
        String key = line.group("label").equalsIgnoreCase("grade") ? "verdict" : line.group("label");
        if (!key.equalsIgnoreCase(format.answerKey())) {
            return Optional.empty();
        }
        return Optional.of(new VerdictCandidate(
                from + line.start("statement"),
                from + line.end(),
                line.group("label"),
                List.of(line.group("value")),
                null,
                Vote.getDefaultInstance()));
    }

    /**
     * Whether any text after the candidate names a different verdict. Even an apparent quotation counts: it could be
     * the judge's real final answer, which the submission planted so that an earlier one would be used. A candidate
     * that does not start its sentence is also contradicted by the prose before it.
     */
    private boolean isContradicted(VerdictCandidate candidate, Vote verdict, List<VerdictCandidate> candidates) {
        int before = candidates.indexOf(candidate) - 1;
        int proseStart =
                before < 0 ? scanner.answerStart() : candidates.get(before).end();
        return isContradictedLater(candidate, verdict)
                || (!startsSentence(candidate) && mentionsOtherVerdict(verdict, proseStart, candidate.start()));
    }

    private boolean isContradictedLater(VerdictCandidate candidate, Vote verdict) {
        if (!isOpeningLine(candidate)) {
            return mentionsOtherVerdict(verdict, candidate.end(), scanner.answerEnd());
        }
        String reasons = OpeningReasons.withoutDenials(verdict, textAfter(candidate));
        return findsOtherVerdict(verdict, format.mentionPattern().matcher(reasons))
                || OpeningReasons.takeBack(verdict, reasons);
    }

    private boolean mentionsOtherVerdict(Vote verdict, int from, int to) {
        return from < to
                && findsOtherVerdict(
                        verdict, format.mentionPattern().matcher(reply).region(from, to));
    }

    private boolean findsOtherVerdict(Vote verdict, Matcher mention) {
        while (mention.find()) {
            Optional<Vote> named = format.parseMention(mention);
            if (named.isPresent()
                    ? !named.get().equals(verdict)
                    : mention.group().contains(":")) {
                return true;
            }
        }
        return false;
    }

    /**
     * Whether the last verdict overrides any earlier, different one. A change of mind is accepted only if some words
     * lead up to it, it starts a sentence, and no words follow it.
     */
    private boolean overridesEarlierVerdicts(VerdictCandidate last, List<VerdictCandidate> notEchoed) {
        for (int i = notEchoed.size() - 2; i >= 0; i--) {
            VerdictCandidate earlier = notEchoed.get(i);
            if (!earlier.toVote(format).equals(last.toVote(format))) {
                return hasWords(reply.substring(earlier.end(), last.start()))
                        && startsSentence(last)
                        && !hasWords(reply.substring(last.end(), scanner.answerEnd()));
            }
        }
        return true;
    }

    private String reason(VerdictCandidate candidate) {
        String reason = candidate.reason() != null
                ? candidate.reason()
                : FENCE.matcher(
                                isOpeningLine(candidate)
                                        ? textAfter(candidate)
                                        : reply.substring(scanner.answerStart(), candidate.start()))
                        .replaceAll("");
        return Unicode.toWellFormed(Excerpt.of(reason.strip(), MAX_REASON_LENGTH));
    }

    private boolean isOpeningLine(VerdictCandidate candidate) {
        return openingLine.filter(candidate::equals).isPresent();
    }

    private String textAfter(VerdictCandidate candidate) {
        return reply.substring(candidate.end(), scanner.answerEnd());
    }

    private boolean startsSentence(VerdictCandidate candidate) {
        String line = startOfLine(candidate.start());
        String leadIn = VerdictCandidate.stripDecoration(
                line.substring(CharMatcher.anyOf(".!?").lastIndexIn(line) + 1));
        return !hasWords(leadIn) || leadIn.equalsIgnoreCase("final");
    }

    private String startOfLine(int index) {
        String before = reply.substring(Math.max(scanner.answerStart(), index - MAX_LINE_LENGTH), index);
        return before.substring(before.lastIndexOf('\n') + 1);
    }

    private String restOfLine(int index) {
        String after = reply.substring(index, Math.min(scanner.answerEnd(), index + MAX_LINE_LENGTH));
        return after.lines().findFirst().orElse("");
    }

    private static boolean hasWords(String text) {
        return LETTER.matchesAnyOf(
                text.contains("```") || text.contains("~~~")
                        ? FENCE.matcher(text).replaceAll("")
                        : text);
    }
}
