package dev.venire.rubric.checks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.testing.Fixtures;
import dev.venire.v1.Criterion;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChecksTest {
    @ParameterizedTest(name = "{0} on {1}: {2}")
    @CsvSource(delimiter = '¦', quoteCharacter = '~', textBlock = """
            'contains':{'text':'CAFÉ'}                           ¦ A cafe\u0301 there    ¦ true
            'contains':{'text':'CAFÉ','case_sensitive':true}     ¦ A café                ¦ false
            'contains':{}                                        ¦ It is 42.             ¦ true
            'regex':{'pattern':'[0-9]{4}'}                       ¦ In 1945.              ¦ true
            'regex':{'pattern':'[0-9]{4}','full_match':true}     ¦ In 1945.              ¦ false
            'number':{'reference':1,'tolerance':0.1}             ¦ Answer: 1.1           ¦ true
            'number':{'reference':1,'tolerance':0.1}             ¦ Answer: 1.11          ¦ false
            'number':{'reference':1,'tolerance':0.1}             ¦ Answer: -1            ¦ false
            'number':{'reference':1,'tolerance':0.1}             ¦ Answer: 1 or 2        ¦ false
            'number':{'reference':1200,'relative_tolerance':0.05} ¦ Answer: **$1,250.00** ¦ true
            'number':{'reference':-0.5}                          ¦ \\boxed{-\\frac{1}{2}} ¦ true
            'number':{'reference':300000000}                     ¦ Answer: 3 × 10⁸ m/s   ¦ true
            'number':{'reference':9.8}                           ¦ Answer: 9.8 m/s^2     ¦ true
            'number':{'reference':10}                            ¦ Answer: 10²           ¦ false
            'number':{'reference':1}                             ¦ Answer: 1/0           ¦ false
            'number':{'reference':1}                             ¦ Answer: 1e999999999   ¦ false
            'number':{}                                          ¦ Answer: 42.0          ¦ true
            'exact_match':{}                                     ¦ Answer: 42            ¦ true
            'valid_json':{}                                      ¦ {"a": [1]}            ¦ true
            'valid_json':{}                                      ¦ {"a": [1,]}           ¦ false
            'valid_json':{}                                      ¦ {} {}                 ¦ false
            'valid_json':{}                                      ¦ "open                 ¦ false
            'valid_json':{}                                      ¦ ~~                    ¦ false
            'valid_json':{'allow_fence':true}                    ¦ ```json {} ```        ¦ true
            'length':{'min':2,'max':3}                           ¦ one\u00A0two          ¦ true
            'length':{'max':1,'unit':'CHARACTERS'}               ¦ 😀                    ¦ true
            'length':{'min':3}                                   ¦ one two               ¦ false
            """)
    void decidesInCode(String check, String output, boolean met) {
        assertThat(compile(check)
                        .withReferenceAnswer("42")
                        .apply(new CheckedText(output))
                        .met())
                .isEqualTo(met);
    }

    @Test
    void noSubmissionMakesARegularExpressionBacktrack() {
        assertThat(compile("'regex':{'pattern':'^(a+)+$'}")
                        .apply(new CheckedText("a".repeat(100_000) + "!"))
                        .met())
                .isFalse();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '~', textBlock = """
            'regex':{'pattern':'(?=a)'}               ¦ regex.pattern: is not RE2 syntax
            'regex':{'pattern':'((a{999}){999}){999}'} ¦ regex.pattern: its counted repetitions
            'number':{'tolerance':-1}                 ¦ number.tolerance: must be a finite number that is not negative
            'length':{'min':3,'max':2}                ¦ length: needs 0 ≤ min ≤ max
            """)
    void aBadCheckIsRefused(String check, String message) {
        assertThatThrownBy(() -> compile(check)).hasMessageStartingWith(message);
    }

    private static Check compile(String check) {
        return Check.of(Fixtures.parse("{" + check + "}", Criterion.getDefaultInstance()));
    }
}
