package dev.venire.grading.reply;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Joiner;
import com.google.common.base.Splitter;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The keys that options get, and the answers that name them. */
class OptionListTest {
    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            poor;fair;good           | 1 2 3
            A;B;C                    | 1 2 3
            0;50;100                 | 1 2 3
            0.5;the 1990s            | 1 2
            3;1;2                    | 137 138 139
            0;1                      | 137 138
            1.0;5.0                  | 137 138
            Poor (1);Good (2)        | 137 138
            L1;L2                    | 137 138
            １点;２点                | 137 138
            One;Two                  | 137 138
            A;1;138                  | 137 139 140
            """)
    void noKeyCanBeTakenForALabel(String labels, String keys) {
        assertThat(Joiner.on(' ').join(options(labels).keys())).isEqualTo(keys);
    }

    @ParameterizedTest(name = "{1} of {0}")
    @CsvSource(delimiter = '|', textBlock = """
            3;1;2               | 137     | 3
            3;1;2               | **138** | 1
            3;1;2               | 1       | 1
            3;1;2               | 2.0     | 2
            3;1;2               | 139. 2  | 2
            3;1;2               | 139. 3  | none
            3;1;2               | 4       | none
            3;1;2               | 140     | none
            1;5                 | .5      | none
            2 - Good;1 - Poor   | 1       | 1 - Poor
            3 to 4;1 to 2       | 1       | none
            Has 2 flaws;Is fine | 2       | none
            B;A                 | A       | A
            B;A                 | 1       | B
            A*;A                | A       | A
            100;0               | 0       | 0
            *;**                | **      | **
            """)
    void anAnswerNamesAKeyOrALabel(String labels, String answer, String label) {
        assertThat(options(labels).labelFor(answer).orElse("none")).isEqualTo(label);
    }

    @Test
    void thePromptForLabelsInWordsIsTheOneThatUsersHaveCachedVotesFor() {
        ReplyFormat format = new ReplyFormat.Options(List.of("poor", "good"));

        assertThat(format.instructions()).isEqualTo("""


                # Options
                1. poor
                2. good

                # Your reply
                Write one JSON object with two keys: first "reason", a sentence or two of your own, then "option", the \
                number that stands before the option that you choose.""");
        assertThat(format.schema()).contains("\"option\":{\"type\":\"integer\",\"enum\":[1, 2]}");
    }

    private static OptionList options(String labels) {
        return OptionList.of(Splitter.on(';').splitToList(labels));
    }
}
