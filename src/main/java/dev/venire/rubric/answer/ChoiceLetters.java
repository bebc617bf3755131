package dev.venire.rubric.answer;

import com.google.common.base.Splitter;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads the letters that an answer to a multiple-choice question picks. */
public final class ChoiceLetters {
    private static final int MAX_LENGTH = 2_000;
    private static final Pattern MARKUP =
            Pattern.compile("\\\\(?:boxed|text\\w*|math\\w+|[()\\[\\],;! ])|[{}$*_`\"“”]");
    private static final String OPTION = "(?:(?i:options?|choices?|letter)\\h:?\\h?|选项|选)";
    private static final String LETTER = OPTION + "?[(\\[]?[A-Z][)\\]]?(?![\\p{IsLatin}\\p{N}'’])";
    private static final String SEPARATOR = "(?:\\h?[,;&+、和]\\h?(?:and\\h)?|\\hand\\h|\\h)";
    private static final String LETTERS = LETTER + "(?:" + SEPARATOR + LETTER + "){0,25}";

    /** Matches an answer that is nothing but letters. Here they may be in lower case, or run together. */
    private static final Pattern ONLY_LETTERS = Pattern.compile("(?i:both )?(?:" + LETTERS
            + "|\\(?[a-z]\\)?(?:(?:, ?| and )\\(?[a-z]\\)?){0,25}|(?<joined>[A-Z]{2,26}))\\.?");

    /** Matches letters that open an answer and are followed by an option's text. In "A whale", A is only a word. */
    private static final Pattern OPENING = Pattern.compile("(?i:both )?(?:" + LETTERS
            + "(?:(?<=[)\\]])|(?=\\h?[.:,;(—–]|\\h-\\h|\\p{IsHan}|\\h(?:is|are|because|since|as)\\b))|\\(?[a-z]\\))");

    /** Matches a letter that is named as an option in running text. */
    private static final Pattern MENTION =
            Pattern.compile("(?<![\\p{IsLatin}\\p{N}°])(?:" + OPTION + "[A-Z](?![\\p{IsLatin}\\p{N}])"
                    + "|\\(?[A-Z]\\)|(?<=\\d )[A-Z]\\.(?= \\d)|(?<=(?:\\bis|['’]s|\\bbe|\\bwith|choose|pick|\\bor|:) |是)"
                    + LETTERS + "(?=[.!。]?\\z))");

    private static final Pattern REJECTION = Pattern.compile("\\h(?:is|are)(?: not|n['’]t| wrong| incorrect| false)");
    private static final Pattern REASON = Pattern.compile(",? (?:because|since)\\b.*");
    private static final Pattern ALTERNATIVE =
            Pattern.compile("(?:\\bor|/|或者?)\\h?(?:maybe |possibly |perhaps )?" + LETTER);
    private static final Pattern SINGLE_LETTER = Pattern.compile("(?<!\\p{IsLatin})[A-Za-z](?!\\p{IsLatin})");

    private ChoiceLetters() {}

    /** Reads a reference, which is letters alone or one letter with its option's text. Anything else has none. */
    public static SortedSet<String> ofReference(String reference) {
        return ofBare(reference)
                .orElseGet(() -> OPENING.matcher(plain(reference)).lookingAt() ? of(reference) : new TreeSet<>());
    }

    /** Reads a text that holds letters and nothing else, such as {@code B}, {@code (b)} or {@code A and C}. */
    private static Optional<SortedSet<String>> ofBare(String text) {
        Matcher letters = ONLY_LETTERS.matcher(plain(text));
        if (!letters.matches()) {
            return Optional.empty();
        } else if (letters.group("joined") == null) {
            return Optional.of(lettersIn(letters.group()));
        }
        // Letters that run together are a set only in alphabetical order. Others spell a word.
        SortedSet<String> set = new TreeSet<>(Splitter.fixedLength(1).splitToList(letters.group("joined")));
        return Optional.of(set).filter(sorted -> String.join("", sorted).equals(letters.group("joined")));
    }

    /** Reads the letters that an answer picks. It picks none if it hedges. */
    public static SortedSet<String> of(String answer) {
        return ofBare(answer).orElseGet(() -> inSentence(plain(answer)));
    }

    private static SortedSet<String> inSentence(String sentence) {
        String claim = REASON.matcher(sentence).replaceFirst(".");
        SortedSet<String> picks = new TreeSet<>();
        Matcher opening = OPENING.matcher(claim);
        int rest = opening.lookingAt() ? addUnlessRejected(picks, claim, opening) : 0;
        if (rest == 0
                ? Wording.offersAlternative(claim)
                : ALTERNATIVE.matcher(claim).find()) {
            return new TreeSet<>();
        }
        for (Matcher mention = MENTION.matcher(claim).useTransparentBounds(true).region(rest, claim.length());
                mention.find(); ) {
            addUnlessRejected(picks, claim, mention);
        }
        return picks;
    }

    /** Returns the index just after the letters. */
    private static int addUnlessRejected(Set<String> picks, String claim, Matcher letters) {
        if (!Wording.endsInNegation(claim, letters.start())
                && !REJECTION
                        .matcher(claim)
                        .region(letters.end(), claim.length())
                        .lookingAt()) {
            picks.addAll(lettersIn(letters.group()));
        }
        return letters.end();
    }

    private static SortedSet<String> lettersIn(String text) {
        return SINGLE_LETTER
                .matcher(text)
                .results()
                .map(letter -> letter.group().toUpperCase(Locale.ROOT))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private static String plain(String text) {
        return text.length() > MAX_LENGTH
                ? ""
                : AnswerNormalizer.normalize(MARKUP.matcher(text).replaceAll(""));
    }
}
