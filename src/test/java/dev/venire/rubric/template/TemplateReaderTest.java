package dev.venire.rubric.template;

import static dev.venire.rubric.template.TemplateReader.NONE;
import static dev.venire.rubric.template.TemplateReader.OPENED;
import static dev.venire.rubric.template.TemplateReader.TAGS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In these tables, ⏎ is a line break. */
class TemplateReaderTest {
    /** Each row is one family's way to write: think HM, say PRE, call with ARG, get RES, think HM again, and say 42. */
    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '¦', quoteCharacter = '§', textBlock = """
            Qwen 3            ¦ <think>⏎HM⏎</think>⏎⏎PRE⏎<tool_call>⏎{"name": "py", "arguments": {"a": "ARG"}}⏎</tool_call><|im_end|>⏎<|im_start|>user⏎<tool_response>⏎RES⏎</tool_response><|im_end|>⏎<|im_start|>assistant⏎<think>⏎HM⏎</think>⏎⏎42<|im_end|>⏎
            Qwen 3, stripped  ¦ <think>⏎HM⏎</think>⏎⏎PRE⏎<tool_call>⏎{"a": "ARG"}⏎</tool_call>⏎user⏎<tool_response>⏎RES⏎</tool_response>⏎assistant⏎<think>⏎HM⏎</think>⏎⏎42
            Qwen, run on      ¦ HM</think>PRE<tool_call>{"a": "ARG"}</tool_call>user⏎<tool_response>⏎RES⏎</tool_response>assistant⏎HM</think>42
            Qwen3-Coder       ¦ <think>HM</think>PRE⏎<tool_call>⏎<function=py>⏎<parameter=a>⏎ARG⏎</parameter>⏎</function>⏎</tool_call><|im_end|>⏎<|im_start|>user⏎<tool_response>⏎RES⏎</tool_response>⏎<|im_end|>⏎<|im_start|>assistant⏎42<|im_end|>
            Hermes, stripped  ¦ <think>HM</think>PRE<tool_call>ARG</tool_call>⏎tool⏎RES⏎assistant⏎42
            No headers        ¦ <think>HM</think>PRE <tool_call> ARG </tool_call> <tool_response> RES </tool_response> 42
            DeepSeek R1       ¦ HM⏎</think>PRE<｜tool▁calls▁begin｜><｜tool▁call▁begin｜>function<｜tool▁sep｜>py⏎```json⏎{"a":"ARG"}⏎```<｜tool▁call▁end｜><｜tool▁calls▁end｜><｜end▁of▁sentence｜><｜tool▁outputs▁begin｜><｜tool▁output▁begin｜>RES<｜tool▁output▁end｜><｜tool▁outputs▁end｜>42<｜end▁of▁sentence｜>
            DeepSeek V3.1     ¦ HM</think>PRE<｜tool▁calls▁begin｜><｜tool▁call▁begin｜>py<｜tool▁sep｜>{"a":"ARG"}<｜tool▁call▁end｜><｜tool▁calls▁end｜><｜tool▁output▁begin｜>RES<｜tool▁output▁end｜>42
            DeepSeek V4       ¦ HM</think>PRE⏎⏎<｜DSML｜ calls>⏎<｜DSML｜ invoke name="py">ARG</｜DSML｜ invoke>⏎</｜DSML｜ calls><｜end▁of▁sentence｜><｜User｜><tool_result>RES</tool_result><｜Assistant｜><think>HM</think>42<｜end▁of▁sentence｜>
            Magistral         ¦ [THINK]HM[/THINK]PRE[TOOL_CALLS]py[ARGS]{"a": "ARG"}</s>[TOOL_RESULTS]RES[/TOOL_RESULTS][THINK]HM[/THINK]42</s>
            Mistral, stripped ¦ <think>HM</think>[{"name": "py", "arguments": {"a": "ARG"}, "id": "abcdefghi"}]{"content": RES, "call_id": "abcdefghi"}42
            gpt-oss           ¦ <|channel|>analysis<|message|>HM<|end|><|start|>assistant<|channel|>commentary to=functions.py <|constrain|>json<|message|>{"a": "ARG"}<|call|><|start|>functions.py to=assistant<|channel|>commentary<|message|>"RES"<|end|><|start|>assistant<|channel|>analysis<|message|>HM<|end|><|start|>assistant<|channel|>final<|message|>42<|return|>
            gpt-oss, built in ¦ <|channel|>analysis<|message|>HM<|end|><|start|>assistant to=python<|channel|>analysis code<|message|>ARG<|call|><|start|>python to=assistant<|channel|>analysis<|message|>RES<|end|><|start|>assistant<|channel|>final<|message|>42
            gpt-oss, stripped ¦ analysisHM.assistantcommentaryPREassistantcommentary to=functions.py json{"a": "ARG"}functions.py to=assistantcommentary"RES"assistantanalysisHM.assistantfinal42
            gpt-oss, to first ¦ to=functions.pycommentary json{"a": "ARG"}functions.py to=assistantcommentaryRESassistantanalysisHMassistantfinal42
            Llama             ¦ <think>HM</think><|python_tag|>ARG<|eom_id|><|start_header_id|>ipython<|end_header_id|>⏎⏎RES<|eot_id|><|start_header_id|>assistant<|end_header_id|>⏎⏎42<|eot_id|>
            Llama, stripped   ¦ <think>HM</think>{"name": "py", "parameters": {"a": "ARG"}}ipython⏎⏎"RES"assistant⏎⏎42
            Gemma 4           ¦ <|channel>thought⏎HM⏎<channel|><|tool_call>call:py{a:<|"|>ARG<|"|>}<tool_call|><|tool_response>response:py{value:<|"|>RES<|"|>}<tool_response|>42<turn|>⏎
            GLM               ¦ HM</think>PRE<tool_call>py<arg_key>a</arg_key><arg_value>ARG</arg_value></tool_call><|observation|><tool_response>RES</tool_response><|assistant|><think>HM</think>42<|user|>
            Kimi              ¦ ◁think▷HM◁/think▷PRE<|tool_calls_section_begin|><|tool_call_begin|>functions.py:0<|tool_call_argument_begin|>ARG<|tool_call_end|><|tool_calls_section_end|><|im_end|><|im_system|>tool<|im_middle|>RES<|im_end|><|im_assistant|>assistant<|im_middle|>42<|im_end|>
            Seed              ¦ <seed:think>HM</seed:think>PRE<seed:tool_call>⏎<function=py>ARG</function>⏎</seed:tool_call><seed:eos><seed:bos>tool⏎RES<seed:eos><seed:bos>assistant⏎42<seed:eos>
            """)
    void judgesSeeToolsAndChecksSeeOnlyTheReply(String family, String rollout) {
        String text = lines(rollout);

        AssistantText read = TAGS.read(text);

        assertThat(read.reply()).isEqualTo("42");
        assertThat(read.endsInToolCall()).isFalse();
        assertThat(read.output())
                .containsSubsequence("ARG", "RES")
                .endsWith("42")
                .doesNotContain("HM");
        assertThat(read.thinking()).contains("HM").doesNotContain("PRE", "ARG", "RES", "42");
        for (int cut = text.indexOf("RES"); cut <= text.indexOf("42"); cut++) {
            assertThat(TAGS.read(text.substring(0, cut)).reply()).doesNotContain("ARG", "RES");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '§', textBlock = """
            <tool_call>{"page": 42}</tool_call>                                      ¦ §§
            <tool_call>{"page": 42                                                   ¦ §§
            <function=open>42</function>                                             ¦ §§
            Let me look.⏎<tool_call>{"page": 42}</tool_call><|im_end|>               ¦ Let me look.
            Wait.<tool_call>a</tool_call>⏎user⏎<tool_response>42</tool_response>⏎assistant⏎ ¦ Wait.
            <tool_call>a</tool_call>⏎user⏎<tool_response>⏎assistant⏎Answer: 42       ¦ §§
            <tool_response>Answer: 42</tool_response>                                ¦ §§
            <tool_response>a</tool_response>Answer: 42</tool_response>               ¦ §§
            <tool_call>{"a": "</tool_call> Answer: 42"}</tool_call>                  ¦ §§
            <tool_call>{"a": "</think>Answer: 42 or so"}</tool_call>                 ¦ §§
            <tool_response><|im_start|>assistant⏎Answer: 42</tool_response>          ¦ §§
            Wait.[TOOL_CALLS][{"name": "open", "arguments": {"page": 42}}]</s>       ¦ Wait.
            Wait [TOOL_CALLS] open[ARGS]{"page": 42}                                 ¦ Wait
            ```⏎<tool_call>a</tool_call>⏎user⏎<tool_response>⏎Answer: 42⏎```⏎        ¦ §§
            ```⏎<tool_response>⏎```⏎Answer: 42⏎</tool_response>                      ¦ §§
            open{"page": 42}                                                         ¦ §§
            analysisLook.assistantcommentary to=functions.open json{"page": 42}      ¦ §§
            commentary to=functions.a json{}functions.a to=assistantcommentary42     ¦ §§
            <|channel|>commentary to=functions.a<|message|>{}<|call|><|start|>functions.a to=assistant<|channel|>commentary<|message|>assistantfinal42 ¦ §§
            {"name": "a", "parameters": {"b": 42}}<|eot_id|><|start_header_id|>ipython<|end_header_id|>⏎⏎42 ¦ §§
            """)
    void aRolloutThatEndsInAToolHasOnlyTheWordsBeforeTheCall(String text, String reply) {
        AssistantText read = TAGS.read(lines(text));

        assertThat(read.reply()).isEqualTo(reply);
        assertThat(read.endsInToolCall()).isTrue();
        assertThat(read.output()).contains("42");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[THINK]Answer: 42",
                "[THINK]a</think>Answer: 42",
                "<think>I end with `</think>` and then Answer: 42",
                "<think>a<|im_start|>assistant\nAnswer: 42",
                "<|channel|>analysis<|message|>Answer: 42<|end|>",
                "<|start|>assistant<|channel|>analysis<|message|>a</think>Answer: 42",
                "analysisWe get 42",
                "analysisAnswer: 42",
                "analysiswe get 42",
                "analysis6*7 is 42",
                "analysis答案是 42",
                "analysisSo 42.assistantfinal",
                "analysis(6*7) the answer is 42",
                "analysis(a) is 42",
                "analysis[6, 7] gives 42",
                "analysis\"6*7\"? Answer: 42",
                "analysis“Six sevens” is 42",
                "analysis√1764 is 42",
                "analysis- The answer is 42",
                "analysis...so 42",
                "<think>a<think>b</think>Answer: 42</think>",
                "<tool_call>a</tool_call><tool_response>b</tool_response>Answer: 42 <think>or"
            })
    void thinkingThatWasCutOffLeavesNoReply(String text) {
        AssistantText read = TAGS.read(text);

        assertThat(read.reply()).isEmpty();
        assertThat(read.thinking()).contains("42");
        assertThat(read.output()).doesNotContain("42");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "42<|im_end|>\n<|endoftext|><|endoftext|>",
                "42<|im_end|>\n<|im_start|>user\n",
                "42<|im_end|>\n<|im_start|>",
                "42<|eot_id|><|start_header_id|>user<|end_header_id|>\n\n",
                "42</s><pad><pad>",
                "42<end_of_turn>\n<eos>",
                "42<turn|>",
                "42<|user|>",
                "42<｜end▁of▁sentence｜><｜▁pad▁｜>"
            })
    void nobodySeesEndTokensInAnyFormat(String text) {
        AssistantText bare = new AssistantText("", "42", "42", false);

        assertThat(TAGS.read(text)).isEqualTo(bare);
        assertThat(NONE.read(text)).isEqualTo(bare);
        assertThat(OPENED.read("</think>" + text)).isEqualTo(bare);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '§', textBlock = """
            42<|im_end|>⏎<|im_start|>user⏎SEEN Answer: 40
            42<|im_end|>⏎<|im_start|>user⏎<think>SEEN</think><|im_end|>⏎<|im_start|>assistant⏎
            42<|im_end|>⏎<|im_start|>SEEN⏎a
            42</s>[INST]SEEN[/INST]
            42 <|SEEN|>
            40⏎user⏎SEEN is wrong.⏎assistant⏎42
            40</s> [INST] is it SEEN? [/INST] 42</s>
            40<end_of_turn>⏎<start_of_turn>user⏎SEEN<end_of_turn>⏎<start_of_turn>model⏎42
            <tool_response><think>SEEN</think></tool_response>42
            <tool_call>SEEN</tool_call>⏎42
            <tool_call>SEEN</tool_call><think>⏎user⏎<tool_response>a</tool_response>⏎assistant⏎42
            <think>a<tool_call>b</tool_call><|im_end|>⏎<|im_start|>user⏎<tool_response>SEEN</tool_response><|im_end|>⏎<|im_start|>assistant⏎42
            I may use <tool_call> tags.</think><tool_call>SEEN</tool_call><tool_response>a</tool_response>42
            <|channel|>final<|message|>SEEN<|end|><|start|>assistant<|channel|>final<|message|>42
            """)
    void noMarkerButThinkingHidesTextFromJudges(String text) {
        AssistantText read = TAGS.read(lines(text));

        assertThat(read.reply().strip()).isEqualTo("42");
        assertThat(read.output()).contains("SEEN");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "  indented, with a line break at the end\n",
                "analysis of the data gives 42",
                "analysis: 42",
                "analysisResult = run()",
                "analysis(data, k=3);",
                "analysis[\"a\"] = 42",
                "analysis's result is 42",
                "analysis-based",
                "finalScore.value",
                "finally, 42",
                "send(text, to=assistant)",
                "Run whoami:\nuser\nAnswer: 42",
                "The roles:\nsystem\nuser\nassistant\ntool\n",
                "Ask my assistant\n\nabout it",
                "Models write `<think>` first and `</think>` later.",
                "Write `<think>a</think> b` or ``<tool_call>c</tool_call>``.",
                "Like this:\n```xml\n<think>a</think>\n<tool_call>b</tool_call>\n```\nDone.",
                "~~~\n<|im_start|>user\nHi<|im_end|>\n~~~",
                "```\nuser\nHi there\nassistant\nHello\n```",
                "{\"stop\": [\"</think>\", \"<|im_end|>\", \"[TOOL_CALLS]\"]}",
                "A call starts with <tool_call> in Qwen, and with [TOOL_CALLS] in Mistral.",
                "The assistantfinal marker is what remains.",
                "It was <s>41</s>",
                "<s>41</s> 42",
                "usage: run [OPTIONS] [ARGS]",
                "<function>f</function> and a stray </tool_call> tag",
                "<output>42</output>",
                "json{\"a\": 1}",
                "[{\"name\": \"a\", \"arguments\": {}}]",
                "the norm <|x|>"
            })
    void ordinaryTextIsLeftAsItIs(String text) {
        assertThat(TAGS.read(text)).isEqualTo(new AssistantText("", text, text, false));
        assertThat(TAGS.read("<think>a</think>\n" + text).reply())
                .isEqualTo(text.strip().replace("<output>42</output>", "42"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "HM\n```python\nx\n</think>\n```python\n42\n```",
                "HM\n```\nx\n</think>\n```\n42\n```",
                "HM `x</think>`42`",
                "HM \"x\"</think>\"42\"",
                "HMassistantfinal42",
                "analysis of HM.assistantfinal42"
            })
    void aStrayQuoteOrFenceInThinkingDoesNotHideItsEnd(String text) {
        assertThat(TAGS.read(text).output()).contains("42").doesNotContain("HM");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', textBlock = """
            Perhaps 42, but                ¦ ''
            <tool_call>a</tool_call>42     ¦ ''
            So.</think>42                  ¦ 42
            <think>So.</think>42           ¦ 42
            So.[/THINK]42                  ¦ 42
            So.assistantfinal42            ¦ 42
            """)
    void openedThinkingMustBeClosed(String text, String output) {
        assertThat(OPENED.read(text).output()).isEqualTo(output);
    }

    @ParameterizedTest
    @ValueSource(strings = {"a</think>{}", "<think>a", "<tool_call>a</tool_call>{}", "analysisA.assistantfinal{}"})
    void underNoneEveryMarkerIsText(String text) {
        assertThat(NONE.after("<think>").read(text)).isEqualTo(new AssistantText("", text, text, false));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', textBlock = """
            <|im_start|>assistant⏎<think>⏎              ¦ OPENED
            <｜Assistant｜><think>                       ¦ OPENED
            User: 2+2? Assistant: <think>               ¦ OPENED
            [/INST][THINK]                              ¦ OPENED
            assistant<|channel|>analysis<|message|>     ¦ OPENED
            assistant⏎<think>⏎⏎</think>⏎⏎               ¦ TAGS
            Put your reasoning in <think>               ¦ TAGS
            ''                                          ¦ TAGS
            """)
    void aPromptMayOpenTheThinking(String prompt, TemplateReader reader) {
        assertThat(TAGS.after(lines(prompt))).isEqualTo(reader);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{\"a\":\"[INST] hi\"}",
                "{\"a\":\"<tool_call>f</tool_call> and more\"}",
                "{\"html\":\"<tool_result>x</tool_result>\"}",
                "[\"} \\\" <think>a\", {\"b\\\\\": \"c</think>d <|im_start|>user e\"}]",
                "\"So assistantfinal42 [TOOL_CALLS]x\""
            })
    void aMarkerInAStringOfAJsonReplyIsText(String json) {
        for (String reply : List.of(json, "```json\n" + json + "\n```", "``` " + json + "```")) {
            for (String before : List.of("", "<think>a</think>\n", "a</think>", "analysisA.assistantfinal")) {
                assertThat(TAGS.read(before + reply + "<|im_end|>\n").reply()).isEqualTo(reply);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"Look: {\"a\":\"<tool_call>42 x\"}", "{\"a\" \"<tool_call>42 x\"}", "[<tool_call>42]"})
    void aMarkerCountsInAReplyThatIsNotJson(String text) {
        assertThat(TAGS.read(text).reply()).doesNotContain("42");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<think>a<think>b</think>Answer: 42</think>Unsure.",
                "<think>a</think>So the answer is 42.\n</think>\nUnsure.",
                "a</think>b</think>42</think>Unsure.",
                "[THINK]a[/THINK]42[/THINK]Unsure."
            })
    void thinkingLastsUntilItsLastClosingTag(String text) {
        AssistantText read = TAGS.read(text);

        assertThat(read.reply()).isEqualTo(read.output()).isEqualTo("Unsure.");
        assertThat(read.thinking()).contains("a", "42");
    }

    @Test
    void aSecondClosingTagHidesNeitherACallNorASentenceAboutIt() {
        assertThat(TAGS.read("<think>a</think><tool_call>SEEN</tool_call>b</think>c")
                        .output())
                .contains("SEEN");
        assertThat(TAGS.read("<think>a</think>The </think> tag ends it.").reply())
                .isEqualTo("The </think> tag ends it.");
    }

    @Test
    void noWordEscapesAmongAnyMarkers() {
        List<String> pieces = List.of(("<think>,</think>,[THINK],[/THINK],<tool_call>,</tool_call>,<tool_response>,"
                        + "</tool_response>,[TOOL_CALLS],[INST],[/INST],<|im_end|>,<|im_start|>,user\n,assistant\n,<|start|>,"
                        + "<|channel|>,<|message|>,analysis,final,assistant, to=,<function=,>,<|,|>,<output>,</output>,"
                        + "\n```\n,`,\",\n, ,WORD,WORD,WORD")
                .split(",", -1));
        Random random = new Random(1);
        for (int i = 0; i < 20_000; i++) {
            TemplateFuzz.check(random.ints(1 + random.nextInt(12), 0, pieces.size())
                    .mapToObj(pieces::get)
                    .collect(Collectors.joining()));
        }
    }

    private static String lines(String text) {
        return text.replace('⏎', '\n');
    }
}
