package dev.venire.rubric.answer;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.Multimaps;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A marker that comes before an answer: "Answer:" or "the answer is" in one of the major languages, or GSM8K's
 * {@code ####}.
 *
 * @param start the index of its key word
 * @param end the index just after it
 * @param isFinal whether it promises the answer itself; a bare "Answer:" may also head a whole solution
 */
record AnswerLabel(int start, int end, boolean isFinal) {
    private static final int FLAGS = Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE;
    private static final String HASHES = "####";

    /** The word for "answer" in each language, in lower case. */
    private static final List<String> KEY_WORDS = Splitter.on(',')
            .splitToList(
                    "answers,answer,ans,correct option,correct choice,antwort,antwoord,réponse,reponse,respuesta,resposta,risposta,svar,"
                            + "odpowiedź,cevap,yanıt,jawabannya,jawaban,jibu,đáp án,ответ,відповідь,"
                            + "答案,答え,解答,正解,正确选项,答,정답,답변,답,उत्तर,উত্তর,الإجابة,الجواب,คำตอบ," + HASHES);

    private static final ImmutableListMultimap<Character, String> BY_FIRST_LETTER =
            Multimaps.index(KEY_WORDS, word -> word.charAt(0));

    private static final String FINAL = "final[ei]?|endgültige|finalna|ostateczna|nihai|akhir(?:nya)?|cuối cùng"
            + "|окончательный|итоговый|最终|最終的?な?|最后|최종|अंतिम|চূড়ান্ত|النهائية?|สุดท้าย";
    private static final String QUALIFIER =
            "(?:" + FINAL + "|the|my|our|correct[ae]?|right|best|exact|short|die|richtige"
                    + "|la|a|bonne|corret+a|правильный|верный|सही|الصحيحة?)";
    private static final String MARKUP = "[\\h*_`#>+{}$\"【\\[\\p{So}\\p{Cf}\\uFE0F-]";

    /** Matches the words that may come before the key word of a label, from the start of their clause. */
    private static final Pattern LABEL_LEAD = Pattern.compile(
            "(?:^|[.!?,;:。，\\n\\r]|\\\\\\w{1,6}(?=\\{))" + MARKUP + "*+(?:(?:so|thus|therefore|hence|here is|here['’]s)"
                    + MARKUP + "++)?(?:" + QUALIFIER + MARKUP + "*+){0,3}\\z|(?<![错錯][误誤])(?<=\\p{IsHan}|[のな])\\z",
            FLAGS);

    /** Matches the words that make "answer is" someone else's answer, or a supposition. */
    private static final Pattern FOREIGN_LEAD = Pattern.compile(
            "(?:\\b(?:wrong|incorrect|your|his|her|their|previous|earlier|other|each|every|an|which|naive|tempting|remaining|\\w+['’]s)"
                    + "|\\b(?:if|whether|suppose|assume|assuming|unless|(?:al)?though)(?: that)?(?: \\w{1,8}){1,2}"
                    + "|错误的?|如果)\\h*\\z",
            FLAGS);

    private static final Pattern TAIL = Pattern.compile(
            "(?:\\h" + QUALIFIER + "|" + FINAL
                    + "){0,2}[*_`}\"]{0,3}(?:(?<colon>\\h?[:：=】](?:\\h?})?|(?<=\\*\\*.{6})\\.(?=\\*\\*))|(?<heading>\\h{0,4}(?=[\\n\\r]))"
                    + "|(?= -?\\p{Nd}{1,20} है)|(?:(?: (?:to|for) (?:the|this|your) \\w{1,12})?(?:,? (?:then|therefore|thus),?)?"
                    + "\\h(?:is|are|(?:would|must|should|will) be|ist|lautet|est|es|é|è|är|to(?=:)|adalah|là|ni|هي|هو|—)(?!\\p{L})"
                    + "|\\h?(?:应该?|就)?(?:[是为為は은는]|选|คือ))(?:,? (?:therefore|thus|indeed),?)?[*_`}]{0,3}(?:\\h?[:：])?(?:\\h?})?)",
            FLAGS);

    /** Matches what follows "the answer is" when it describes the answer instead of giving it. */
    private static final Pattern DESCRIPTION = Pattern.compile(
            "\\h*(?:(?:also|still|now) )?(?:(?:correct|right|consistent|reasonable|verified|confirmed|accurate|unique"
                    + "|clear|helpful|complete|rounded|given|expressed|written|based|derived|obtained|boxed|required"
                    + "|already|in (?:its|simplest|lowest)|an integer|the same)\\b|正确的|对的)",
            FLAGS);

    /** Matches a value after {@code ####}, which a Markdown heading such as "2. Add the parts" is not. */
    private static final Pattern VALUE = Pattern.compile(
            "\\h*[*`]*+(?:[-−$€£\\\\(]*+\\.?\\d(?![\\d.]*[.):]\\h+\\S)\\S*+(?:\\h\\S++)?|\\$.*\\$|\\\\.*|\\(?[A-Z]\\)?[*`.]*)\\h*");

    private static final Pattern SECTION_TITLE = Pattern.compile(
            "\\W*(?:(?:step|case|part) \\d.*|\\d+[.)] \\p{L}.*|verification|check|conclusion|summary|explanation|solution|notes?|.*:)\\W*",
            FLAGS);

    private static final Pattern SUPPOSITION = Pattern.compile("\\b(?:if|otherwise|had)\\b[^.!?\\n]*\\z", FLAGS);
    private static final Pattern JSON_VALUE = Pattern.compile("(?<=\" ?:)\\h*(?:\"([^\"\\n]*+)\"|([-+.\\w]++))");
    private static final Pattern FINAL_WORD = Pattern.compile(FINAL, FLAGS);

    /** How far around a key word its label can reach. */
    private static final int REACH = 60;

    /** How far before a label an emphasis that covers it can open. */
    private static final int MAX_HEAD = 1_000;

    /** How many key words are examined, from the end. An output with more that are no label is degenerate. */
    private static final int MAX_KEY_WORDS = 1_000;

    /** Finds the last label that starts at or after an index. */
    static Optional<AnswerLabel> last(String text, int from) {
        int examined = 0;
        for (int start = text.length() - 1; start >= from && examined < MAX_KEY_WORDS; start--) {
            int end = endOfKeyWord(text, start);
            if (end >= 0) {
                examined++;
                Optional<AnswerLabel> label =
                        text.startsWith(HASHES, start) ? afterHashes(text, start, end) : aroundWord(text, start, end);
                if (label.isPresent()) {
                    return label;
                }
            }
        }
        return Optional.empty();
    }

    /** Returns the end of the key word that starts at an index, or -1. */
    private static int endOfKeyWord(String text, int start) {
        if (continues(text, start - 1, start)) {
            return -1;
        }
        for (String word : BY_FIRST_LETTER.get(Character.toLowerCase(text.charAt(start)))) {
            int end = start + word.length();
            if (text.regionMatches(true, start, word, 0, word.length()) && !continues(text, end - 1, end)) {
                return end;
            }
        }
        return -1;
    }

    /** Whether two neighbouring characters are parts of one word of an alphabet, or of one run of hashes. */
    private static boolean continues(String text, int first, int second) {
        return first >= 0
                && second < text.length()
                && (text.startsWith("##", first) || (hasCase(text.charAt(first)) && hasCase(text.charAt(second))));
    }

    private static boolean hasCase(char c) {
        return Character.isLowerCase(c) || Character.isUpperCase(c);
    }

    /** What the label points to: the rest of its line or, if it stands alone, the passage below it. */
    Optional<Sentences.Passage> content(String text) {
        Matcher json = JSON_VALUE.matcher(text).useTransparentBounds(true).region(end, text.length());
        if (json.lookingAt()) {
            return Optional.of(new Sentences.Passage(requireNonNullElse(json.group(1), json.group(2)), json.end()));
        }
        Sentences.Passage rest = Sentences.restOfLine(text, end);
        if (!Sentences.isFiller(rest.text())) {
            String head = text.substring(Math.max(start - MAX_HEAD, text.lastIndexOf('\n', start) + 1), end);
            return Optional.of(Sentences.withItemsBelow(
                    text, new Sentences.Passage(MarkdownEmphasis.withoutMarksOpenedIn(head, rest.text()), rest.end())));
        }
        Sentences.Passage below = Sentences.passageAfter(text, rest.end());
        return isFinal || Sentences.isShort(below.text()) || Sentences.endsText(text, below.end())
                ? Optional.of(below)
                : Optional.empty();
    }

    private static Optional<AnswerLabel> aroundWord(String text, int start, int end) {
        Matcher tail = TAIL.matcher(text).useTransparentBounds(true).region(end, Math.min(text.length(), end + REACH));
        if (!tail.lookingAt()) {
            return Optional.empty();
        }
        String lead = text.substring(Math.max(0, start - REACH), start);
        if (tail.group("colon") == null && tail.group("heading") == null) {
            boolean isSupposed =
                    tail.group().contains("would") && SUPPOSITION.matcher(lead).find();
            boolean givesAnswer = !isSupposed
                    && !FOREIGN_LEAD.matcher(lead).find()
                    && !DESCRIPTION
                            .matcher(text)
                            .region(tail.end(), Math.min(text.length(), tail.end() + REACH))
                            .lookingAt();
            return givesAnswer ? Optional.of(new AnswerLabel(start, tail.end(), true)) : Optional.empty();
        }
        boolean isFinal = FINAL_WORD
                .matcher(lead.substring(lead.lastIndexOf('\n') + 1) + tail.group())
                .find();
        boolean headsNothing = tail.group("heading") != null && Sentences.endsText(text, tail.end());
        return LABEL_LEAD.matcher(lead).find() && !headsNothing
                ? Optional.of(new AnswerLabel(start, tail.end(), isFinal))
                : Optional.empty();
    }

    /** Four hashes are also a Markdown heading. They mark an answer if a value follows, or if they end the output. */
    private static Optional<AnswerLabel> afterHashes(String text, int start, int end) {
        Sentences.Passage rest = Sentences.restOfLine(text.substring(end, Math.min(text.length(), end + 2 * REACH)), 0);
        boolean marksAnswer = rest.text().isEmpty()
                ? !Sentences.endsText(text, end)
                : VALUE.matcher(rest.text()).matches()
                        || (Sentences.endsText(text, end + rest.end())
                                && !SECTION_TITLE.matcher(rest.text()).matches());
        return marksAnswer
                ? Optional.of(new AnswerLabel(start, end, !rest.text().isEmpty()))
                : Optional.empty();
    }
}
