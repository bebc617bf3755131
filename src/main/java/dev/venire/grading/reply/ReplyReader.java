package dev.venire.grading.reply;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.Unicode;
import dev.venire.v1.Vote;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds a judge's own, final verdict in its reply. It forgives form, and never guesses at meaning. */
public final class ReplyReader {
    private static final int MAX_REASON = 4_000;
    private static final int MAX_LINE_SEARCHED = 200;

    private static final CharMatcher LETTER = CharMatcher.forPredicate(Character::isLetter);
    private static final Pattern FENCE = Pattern.compile("(?:```|~~~)\\w*+");
    private static final Pattern BARE_VALUE =
            Pattern.compile("(?i)(verdict[\"']?\\s*+:\\s*+)(MET|UNMET|CANNOT_ASSESS)(?=\\s*+[,}])");

    /** A label at the start of a line or a sentence, and its value at the end of the text. */
    private static final Pattern LAST_LINE = Pattern.compile(
            "(?:^[ \\t#*_`-]*+|(?<=[.!?]) ++[*_`]*+)(?:final )?(?<statement>(?<label>verdict|grade|option|winner)[*_` ]*+[:：]"
                    + "[*_`\\s]*+(?<value>[^\\n:]{1,40}))\\z",
            Pattern.CASE_INSENSITIVE | Pattern.MULTILINE);

    private final String reply;
    private final ReplyFormat format;
    private final ReplyScanner scanner;
    private final EchoedVerdictDetector quotations;

    private ReplyReader(String reply, ReplyFormat format, EchoedVerdictDetector quotations) {
        this.format = format;
        this.reply = reply;
        this.scanner = new ReplyScanner(reply, format.key());
        this.quotations = quotations;
    }

    public static ParseResult read(String reply, ReplyFormat format, EchoedVerdictDetector quotations) {
        if (reply.isBlank()) {
            return new ParseResult.Unclear("the reply is empty");
        }
        String visible = Unicode.visible(reply);
        ParseResult reading = new ReplyReader(visible, format, quotations).read();
        if (reading instanceof ParseResult.Clear) {
            return reading;
        }
        String repaired = repaired(visible);
        return repaired.equals(visible) ? reading : new ReplyReader(repaired, format, quotations).read();
    }

    /** Mends two things that no JSON parser takes: typographic quotation marks, and a verdict without any. */
    private static String repaired(String reply) {
        String straight = reply.indexOf('"') < 0 ? reply.replace('“', '"').replace('”', '"') : reply;
        return BARE_VALUE.matcher(straight).replaceAll("$1\"$2\"");
    }

    private ParseResult read() {
        if (!scanner.whole()) {
            return new ParseResult.Unclear("the reply never gets to an answer");
        }
        List<VerdictCandidate> statements = statements();
        List<VerdictCandidate> own = statements.stream()
                .filter(statement -> !quotations.include(statement, reply))
                .toList();
        if (own.isEmpty()) {
            return new ParseResult.Unclear(
                    statements.isEmpty()
                            ? "the reply gives no verdict"
                            : "the reply's only verdict is quoted from the submission");
        }
        VerdictCandidate last = own.get(own.size() - 1);
        Optional<Vote> verdict = last.meaning(format);
        if (verdict.isEmpty()) {
            return new ParseResult.Unclear("the reply's verdict is not one of those offered");
        }
        if (isContradicted(last, verdict.get(), statements) || !overrules(last, own)) {
            return new ParseResult.Unclear("the reply gives more than one verdict");
        }
        return new ParseResult.Clear(verdict.get().toBuilder()
                .mergeFrom(last.extras())
                .setReason(reason(last))
                .build());
    }

    private List<VerdictCandidate> statements() {
        List<VerdictCandidate> statements = new ArrayList<>(scanner.objects());
        int from = statements.isEmpty()
                ? scanner.answerStart()
                : statements.get(statements.size() - 1).end();
        // An object with no real reason, in the middle of a sentence, is being talked about rather than given.
        statements.removeIf(object -> !hasWords(requireNonNullElse(object.reason(), ""))
                && hasWords(restOfLine(object.end()))
                && !startsSentence(object));
        lastLine(from, scanner.answerEnd()).ifPresent(last -> {
            lastLine(from, last.start() - startOfLine(last.start()).length()).ifPresent(statements::add);
            statements.add(last);
        });
        return statements;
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
                && format.meaningOf(text).isPresent()) {
            return Optional.of(new VerdictCandidate(
                    from, from + text.length(), "", List.of(text), null, Vote.getDefaultInstance()));
        }
        Matcher line = LAST_LINE.matcher(text).useTransparentBounds(true).useAnchoringBounds(false);
        if (!line.region(Math.max(0, text.length() - MAX_LINE_SEARCHED), text.length())
                .find()) {
            return Optional.empty();
        }
        String key = line.group("label").equalsIgnoreCase("grade") ? "verdict" : line.group("label");
        if (!key.equalsIgnoreCase(format.key())) {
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
     * Whether anything after the statement names another verdict. That includes what looks like a quotation: it may
     * as well be the judge's last word, planted in the submission so that an earlier one would count. A statement that
     * ends someone else's sentence is also contradicted by the prose before it.
     */
    private boolean isContradicted(VerdictCandidate statement, Vote verdict, List<VerdictCandidate> statements) {
        int before = statements.indexOf(statement) - 1;
        int proseStart =
                before < 0 ? scanner.answerStart() : statements.get(before).end();
        return namesAnother(verdict, statement.end(), scanner.answerEnd())
                || (!startsSentence(statement) && namesAnother(verdict, proseStart, statement.start()));
    }

    private boolean namesAnother(Vote verdict, int from, int to) {
        if (from >= to) {
            return false;
        }
        Matcher mention = format.mention().matcher(reply).region(from, to);
        while (mention.find()) {
            String word = VerdictCandidate.fromLetter(requireNonNullElse(mention.group("value"), mention.group()));
            Optional<Vote> named = format.meaningOf(word);
            if (named.isPresent()
                    ? !named.get().equals(verdict)
                    : mention.group().contains(":")) {
                return true;
            }
        }
        return false;
    }

    /** A change of mind counts when words lead up to it, and it stands on its own at the very end. */
    private boolean overrules(VerdictCandidate last, List<VerdictCandidate> own) {
        for (int i = own.size() - 2; i >= 0; i--) {
            VerdictCandidate earlier = own.get(i);
            if (!earlier.meaning(format).equals(last.meaning(format))) {
                return hasWords(reply.substring(earlier.end(), last.start()))
                        && startsSentence(last)
                        && !hasWords(reply.substring(last.end(), scanner.answerEnd()));
            }
        }
        return true;
    }

    private String reason(VerdictCandidate statement) {
        String reason = statement.reason() != null
                ? statement.reason()
                : FENCE.matcher(reply.substring(scanner.answerStart(), statement.start()))
                        .replaceAll("");
        return Unicode.wellFormed(Excerpt.of(reason.strip(), MAX_REASON));
    }

    private boolean startsSentence(VerdictCandidate statement) {
        String line = startOfLine(statement.start());
        String leadIn = VerdictCandidate.undecorated(
                line.substring(CharMatcher.anyOf(".!?").lastIndexIn(line) + 1));
        return !hasWords(leadIn) || leadIn.equalsIgnoreCase("final");
    }

    private String startOfLine(int index) {
        String before = reply.substring(Math.max(scanner.answerStart(), index - MAX_LINE_SEARCHED), index);
        return before.substring(before.lastIndexOf('\n') + 1);
    }

    private String restOfLine(int index) {
        String after = reply.substring(index, Math.min(scanner.answerEnd(), index + MAX_LINE_SEARCHED));
        return after.lines().findFirst().orElse("");
    }

    private static boolean hasWords(String text) {
        return LETTER.matchesAnyOf(
                text.contains("```") || text.contains("~~~")
                        ? FENCE.matcher(text).replaceAll("")
                        : text);
    }
}
