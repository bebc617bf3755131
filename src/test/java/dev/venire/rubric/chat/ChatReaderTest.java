package dev.venire.rubric.chat;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.ChatMessage;
import dev.venire.v1.Submission;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The rarer forms of messages, as REST takes them. The Python tests send the common ones by every route. */
class ChatReaderTest {
    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '~', textBlock = """
            {'role':'assistant','content':null,'refusal':'No.'}                                          ¦ No. ¦ assistant: No.
            {'type':'message','content':[{'type':'refusal','refusal':'No.'}]}                            ¦ No. ¦ assistant: No.
            {'role':'assistant','content':'4','tool_calls':NaN,'name':NaN}                               ¦ 4   ¦ assistant: 4
            {'role':'assistant','content':'4','tool_calls':[null,{'id':null}]}                           ¦ 4   ¦ assistant: 4
            {'role':'assistant','content':'4','weight':null}                                             ¦ 4   ¦ assistant: 4
            {'role':'assistant','content':[{'text':'5','thought':true},'4']}                             ¦ 4   ¦ assistant: 4
            {'role':'assistant','content':[{'type':'thinking','thinking':[{'text':'5'}]},{'text':'4'}]}  ¦ 4   ¦ assistant: 4
            {'type':'reasoning','summary':[{'text':'5'}]},{'role':'assistant','content':'4'}             ¦ 4   ¦ assistant: 4
            {'type':'message','content':'a'},{'type':'message','content':'b'}                            ¦ a⏎⏎b ¦ assistant: a⏎⏎b
            {'role':'assistant','content':'a'},{'role':'assistant','content':'b','name':'x'}             ¦ b   ¦ assistant: a / assistant: b
            {'role':'assistant','tool_calls':[{'function':{'name':'f','arguments':'{cut 4'}}]}           ¦ ~~  ¦ assistant: Tool call: f {cut 4
            {'role':'assistant','tool_calls':[{'custom':{'name':'sh','input':'echo 4'}}]}                ¦ ~~  ¦ assistant: Tool call: sh echo 4
            {'type':'function_call','name':'f'},{'type':'custom_tool_call','name':'g','input':'4'}       ¦ ~~  ¦ assistant: Tool call: f⏎Tool call: g 4
            {'type':'web_search_call','id':'1','action':{'q':4}},{'type':'message','content':'5'}        ¦ 5   ¦ assistant: Tool call: web_search_call {'action':{'q':4}} / assistant: 5
            {'type':'mcp_call','name':'f','arguments':'{}','output':'4'}                                 ¦ ~~  ¦ assistant: Tool call: f {} / tool: 4
            {'type':'mcp_list_tools','tools':[4]}                                                        ¦ ~~  ¦ tool: {'type':'mcp_list_tools','tools':[4]}
            {'role':'tool','content':[1,{'text':'x'}]}                                                   ¦ ~~  ¦ tool: [1,{'text':'x'}]
            {'role':'tool','content':{'type':'file','size':4}}                                           ¦ ~~  ¦ tool: {'type':'file','size':4}
            {'role':'user','content':[{'type':'tool_result','is_error':true,'content':'4'},'Go on.']}    ¦ ~~  ¦ tool: Error:⏎4 / user: Go on.
            {'role':'assistant','content':[{'type':'server_tool_use','name':'s'},{'type':'web_search_tool_result','content':'4'},'5']} ¦ 5 ¦ assistant: Tool call: s / tool: 4 / assistant: 5
            {'role':'tool','content':[{'type':'image_url','image_url':{'url':'data:;base64,AAAA'}}]}     ¦ ~~  ¦ tool: [image 1]⏎(Cannot be shown to you: image 1.)
            {'role':'assistant','content':['4',{'type':'image'}]}                                        ¦ 4   ¦ assistant: 4⏎(Cannot be shown to you: image 1.)
            """)
    void codeChecksSeeOnlyTheLastReplyAndJudgesSeeEveryTurn(String messages, String reply, String turns) {
        ParsedSubmission parsed = parse(messages);

        assertThat(parsed.finalOutput()).isEqualTo(reply.replace('⏎', '\n'));
        assertThat(parsed.turns().stream()
                        .map(turn -> turn.role() + ": " + turn.output())
                        .collect(joining(" / ")))
                .isEqualTo(turns.replace('⏎', '\n').replace('\'', '"'));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '~', textBlock = """
            {'role':'assistant','contnet':'4'}                        ¦ messages[0].contnet: unknown field
            {'role':'assistant','role':'user'}                        ¦ messages[0].role: is given twice
            {'role':'model','id':'1','parts':[{'text':'4'}]}          ¦ messages[0].content: is required (found: parts)
            {'content':['4']}                                         ¦ messages[0].role: must be a word
            {'role':'user','content':['a',{'type':'hologram'}]}       ¦ messages[0].content[1]: holds something other
            {'type':'text','text':'4'}                                ¦ messages[0]: is a content block
            {'json':'[1]'}                                            ¦ messages[0]: must be an object
            {'json':'{'}                                              ¦ messages[0].json: malformed JSON
            {'json':'{}','role':'user'}                               ¦ messages[0].json: cannot be given together
            """)
    void whatCannotBeReadIsAnErrorThatNamesItsPlace(String messages, String error) {
        assertThatThrownBy(() -> parse(messages)).hasMessageStartingWith(error);
    }

    @Test
    void aMessageOfGrpcHasTheSameLimitOnValuesAsOneOfRest() {
        ChatMessage message = ChatMessage.newBuilder()
                .setJson("{\"role\":\"tool\",\"content\":[" + "0,".repeat(500_000) + "0]}")
                .build();

        assertThatThrownBy(() -> ChatReader.read("messages", List.of(message))).hasMessageContaining("limit of 500000");
    }

    private static ParsedSubmission parse(String messages) {
        byte[] json = ("{'messages':[" + messages + "]}").replace('\'', '"').getBytes(StandardCharsets.UTF_8);
        return ParsedSubmission.of(
                ProtoJson.read(json, Submission.getDefaultInstance()).orThrow());
    }
}
