package dev.venire.rubric.answer;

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

    /** The first look-ahead only saves time: it rules most positions out with one test. */
    private static final Pattern KEY_WORD = Pattern.compile(
            "(?=[#acjorsyACJORSY\\x{100}-\\x{FFFF}])(?:(?<!#)####(?!#)"
                    + "|(?<![\\p{IsLatin}\\p{IsCyrillic}])(?:answers?|antwort|antwoord|r[ée]ponse|respuesta|resposta|risposta"
                    + "|svar|odpowiedź|cevap|yanıt|jawaban(?:nya)?|jibu|đáp án|ответ|відповідь)(?![\\p{IsLatin}\\p{IsCyrillic}])"
                    + "|答案|答え|解答|回答|正解|答|정답|답변|답|उत्तर|উত্তর|الإجابة|الجواب|คำตอบ)",
            FLAGS);

    private static final String FINAL = "final[ei]?|endgültige|finalna|ostateczna|nihai|akhir(?:nya)?|cuối cùng"
            + "|окончательный|итоговый|最终|最終的?な?|最后|최종|अंतिम|চূড়ান্ত|النهائية?|สุดท้าย";
    private static final String QUALIFIER =
            "(?:" + FINAL + "|the|my|our|correct[ae]?|right|best|exact|short|die|richtige"
                    + "|la|a|bonne|corret+a|правильный|верный|सही|الصحيحة?)";
    private static final String MARKUP = "[\\h*_`#>+{}$\\p{So}\\p{Cf}\\uFE0F-]";

    /** Matches the words that may come before the key word of a label, from the start of their clause. */
    private static final Pattern LABEL_LEAD = Pattern.compile(
            "(?:^|[.!?,;:。，\\n\\r]|\\\\\\w{1,6}(?=\\{))" + MARKUP + "*+(?:(?:so|thus|therefore|hence|here is|here['’]s)"
                    + MARKUP + "++)?(?:" + QUALIFIER + MARKUP + "*+){0,3}\\z|(?<![错錯][误誤])(?<=\\p{IsHan}|[のな])\\z",
            FLAGS);

    /** Matches the words that make "answer is" someone else's answer, or a supposition. */
    private static final Pattern FOREIGN_LEAD = Pattern.compile(
            "(?:\\b(?:wrong|incorrect|your|his|her|their|previous|earlier|other|each|every|an|which|\\w+['’]s)"
                    + "|\\b(?:if|whether|suppose|assume|assuming|unless|(?:al)?though)(?: that)?(?: \\w{1,8}){1,2}"
                    + "|错误的?|如果)\\h*\\z",
            FLAGS);

    private static final Pattern TAIL = Pattern.compile(
            "(?:\\h" + QUALIFIER + "|" + FINAL
                    + "){0,2}[*_`}]{0,3}(?:(?<colon>\\h?[:：=](?:\\h?})?)|(?<heading>\\h{0,4}(?=[\\n\\r]))"
                    + "|(?= -?\\p{Nd}{1,20} है)|(?:(?: (?:to|for) (?:the|this|your) \\w{1,12})?(?:,? (?:then|therefore|thus),?)?"
                    + "\\h(?:is|are|(?:would|must|should|will) be|ist|lautet|est|es|é|è|är|to(?=:)|adalah|là|ni|هي|هو|—)(?!\\p{L})"
                    + "|\\h?(?:应该?|就)?(?:[是为為は은는]|选|คือ))(?:,? (?:therefore|thus|indeed),?)?[*_`}]{0,3}(?:\\h?[:：])?(?:\\h?})?)",
            FLAGS);

    /** Matches what follows "the answer is" when it describes the answer instead of giving it. */
    private static final Pattern DESCRIPTION = Pattern.compile(
            "\\h*(?:(?:also|still|now) )?(?:(?:correct|right|valid|consistent|reasonable|verified|confirmed|accurate|unique"
                    + "|clear|helpful|complete|rounded|given|expressed|written|based|derived|obtained|boxed|required"
                    + "|already|in (?:the|its|simplest|lowest)|an integer|the same)\\b|正确的|对的)",
            FLAGS);

    /** Matches a value after {@code ####}, which a Markdown heading such as "2. Add the parts" is not. */
    private static final Pattern VALUE = Pattern.compile(
            "\\h*[*`]*+(?:[-−$€£\\\\(]*+\\.?\\d(?![\\d.]*[.):]\\h+\\S)\\S*+(?:\\h\\S++)?|\\$.*\\$|\\\\.*|\\(?[A-Z]\\)?[*`.]*)\\h*");

    private static final Pattern SECTION_TITLE = Pattern.compile(
            "\\W*(?:(?:step|case|part) \\d.*|verification|check|conclusion|summary|explanation|solution|notes?|.*:)\\W*",
            FLAGS);

    private static final Pattern FINAL_WORD = Pattern.compile(FINAL, FLAGS);

    /** How far around a key word its label can reach. */
    private static final int REACH = 60;

    /** Labels are looked for in windows of this size, from the end, so that a long output is rarely read whole. */
    private static final int WINDOW = 1_024;

    /** Finds the last label that starts at or after an index. */
    static Optional<AnswerLabel> last(String text, int from) {
        Matcher keyWord = KEY_WORD.matcher(text).useTransparentBounds(true);
        for (int end = text.length(); end > from; end -= WINDOW) {
            Optional<AnswerLabel> last = Optional.empty();
            keyWord.region(Math.max(from, end - WINDOW), Math.min(text.length(), end + REACH));
            while (keyWord.find() && keyWord.start() < end) {
                Optional<AnswerLabel> label = keyWord.group().equals(HASHES)
                        ? afterHashes(text, keyWord.start(), keyWord.end())
                        : aroundWord(text, keyWord.start(), keyWord.end());
                last = label.isPresent() ? label : last;
            }
            if (last.isPresent()) {
                return last;
            }
        }
        return Optional.empty();
    }

    /** The label's line, up to the label's end. */
    String lineHead(String text) {
        return text.substring(text.lastIndexOf('\n', start) + 1, end);
    }

    /** What the label points to: the rest of its line or, if it stands alone, the passage below it. */
    Optional<Sentences.Passage> content(String text) {
        Sentences.Passage rest = Sentences.restOfLine(text, end);
        if (!Sentences.isFiller(rest.text())) {
            return Optional.of(rest);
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
            boolean givesAnswer = !FOREIGN_LEAD.matcher(lead).find()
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
