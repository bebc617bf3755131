package dev.venire.rubric.checks;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.schema.CompiledSchema;
import dev.venire.support.input.InvalidInputException;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.v1.Contract;
import dev.venire.v1.Criterion;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In these schemas and outputs, single quotes stand for double ones. */
class JsonSchemaCheckTest {
    private static final String DRAFT_4 = "'$schema':'http://json-schema.org/draft-04/schema#'";
    private static final String DRAFT_7 = "'$schema':'http://json-schema.org/draft-07/schema'";

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'type':'object','required':['a']}            | {'a':null}              | {'b':1}                | required property 'a'
            {'properties':{'a':{'items':{'type':'integer'}}}} | {'a':[1,2.0,1e2]}   | {'a':[1,2.5]}          | /a/1: number found, integer expected
            {'properties':{'a':{}},'additionalProperties':false} | {'a':1}          | {'a':1,'b':2}          | property 'b' is not defined
            {'minItems':2}                                | [1,2]                   | [1]                    | at least 2 items
            {'maxLength':1}                               | '😀'                    | 'ab'                   | at most 1 characters
            {'type':'integer','maximum':100}              | 100                     | 18446744073709551617.0 | maximum value of 100
            {'exclusiveMinimum':0.1}                      | 0.10000000000000000001  | 0.1                    | exclusive minimum value of 0.1
            {'multipleOf':2}                              | 9007199254740994        | 9007199254740993       | multiple of 2
            {'multipleOf':0.01}                           | 19.99                   | 19.999                 | multiple of 0.01
            {'const':2e23}                                | 2e23                    | 1.9999999999999998e23  | constant
            {'const':{'a':[1]}}                           | {'a':[1.0]}             | {'a':['1']}            | constant
            {'enum':[1,{'a':2},null]}                     | {'a':2.00}              | true                   | enumeration
            {'uniqueItems':true}                          | [1,'1',[1],[[1]],true]  | [1,1.0]                | unique
            {'uniqueItems':true}                          | {'a':1,'b':1}           | [{'a':1,'b':2},{'b':2,'a':1}] | unique
            {'propertyNames':{'maxLength':2}}             | {'ab':1}                | {'ab':1,'abc':2}       | property 'abc' name is not valid
            {'pattern':'b+$'}                             | 'abb'                   | 'abb\\n'               | pattern
            {'pattern':'^[\\\\u4e00-\\\\u9fa5]+$'}        | '東京'                  | 'Tokyo'                | pattern
            {'format':'date'}                             | '2024-02-29'            | '2023-02-29'           | date
            {'format':'date-time'}                        | '2024-01-01T10:00:00Z'  | '2024-01-01T10:00:00Zx' | date-time
            {'format':'time'}                             | '10:00:00+01:00'        | '10:00:00+01:00 or so' | time
            {'format':'email'}                            | 'ann.lee@x-1.test'      | 'a..b@c'               | email
            {'oneOf':[{'minimum':1},{'maximum':5}]}       | 6                       | 3                      | one and only one
            {'if':{'minimum':1},'then':{'const':2}}       | 0                       | 1                      | constant
            {'allOf':[{'properties':{'a':true}}],'unevaluatedProperties':false} | {'a':1} | {'b':1}          | 'b' is not evaluated
            {'$ref':'#/$defs/a','$defs':{'a':{'type':'null'}},'x-note':1} | null    | 0                      | null expected
            {'type':'array','items':{'$ref':'#'}}         | [[],[[]]]               | [[],[[1]]]             | /1/0/0: integer found
            {'$id':'a.json','items':{'$ref':'a.json#n'},'$defs':{'a':{'$anchor':'n','type':'null'}}} | [null] | [0] | null expected
            {'$dynamicAnchor':'n','maxItems':1,'items':{'$dynamicRef':'#n'}} | [[1]] | [[1,2]]               | at most 1 items
            {DRAFT_7,'items':[{'$ref':'#/$defs/a'}],'additionalItems':false,'$defs':{'a':{'const':1}}} | [1] | [1,1] | additional items
            {DRAFT_4,'type':'integer','minimum':1,'exclusiveMinimum':true} | 2      | 1                      | minimum
            {}                                            | {'a':1}                 | {'a':1,'a':1}          | the key 'a' is given twice
            {}                                            | {}                      | {} {}                  | more follows
            {}                                            | {}                      | {} is my answer        | malformed JSON
            {}                                            | 0                       | NaN                    | malformed JSON
            {}                                            | ''                      | ` `                    | empty
            {'not':{'multipleOf':3}}                      | 1e300                   | 1e999999999            | past the limit
            {'enum':[0]}                                  | 0e9                     | 1e-99999999999         | past the limit
            """)
    void onlyWhatFitsPassesAndTheReasonSaysWhatDidNot(String schema, String fits, String doesNotFit, String reason) {
        assertThat(apply(schema, fits)).isEqualTo(new Check.Finding(true, null));
        assertFails(schema, doesNotFit, reason);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'properties':{'a':{'type':'int'}}}            | schema.properties.a.type: does not have a value in the enumeration
            {'type':['string',null]}                       | schema.type[1]: does not have a value
            {'required':'a'}                               | schema.required: string found, array expected
            {'anyOf':[{},{'minimum':'1'}]}                 | schema.anyOf[1].minimum: string found, number expected
            {'multipleOf':0}                               | schema.multipleOf: must have an exclusive minimum
            {'minLength':4294967296}                       | schema.minLength: must be at most
            {'const':9.007199254740993e15}                 | schema.const: is 2^53 or more
            {'maximum':Infinity}                           | schema.maximum: must be a finite number
            {'type':'object','type':'string'}              | schema.type: is given twice
            {'requried':['a']}                             | schema.requried: is not a keyword
            {'items':{'min_length':1}}                     | was 'minLength' meant?
            {'name':'person','schema':{'type':'object'}}   | schema.name: is not a keyword
            {'$defs':{'unused':{'nullable':true}}}         | schema.$defs.unused.nullable: is not a keyword
            {DRAFT_7,'prefixItems':[{}]}                   | schema.prefixItems: is not a keyword
            {DRAFT_7,'$defs':{'a':{'required':true}}}      | schema.$defs.a.required: boolean found
            {'items':{DRAFT_7}}                            | schema.items.$schema: must name the same draft
            {'pattern':'(?=a)'}                            | schema.pattern: is not RE2 syntax
            {'patternProperties':{'(a{999}){999}':{}}}     | its counted repetitions multiply
            {'items':{'$ref':'#/$defs/missing'}}           | schema.items.$ref: '#/$defs/missing' is not a part of this schema
            {'$ref':'#/default','default':{'type':'x'}}    | schema.$ref: '#/default' is not a part of this schema
            {'$ref':'#'}                                   | schema: refers to itself
            {'$defs':{'a':{'not':{'$ref':'#/$defs/b'}},'b':{'anyOf':[{'$ref':'#/$defs/a'}]}}} | schema.$defs.a: refers to itself
            {'$dynamicAnchor':'a','$dynamicRef':'#a'}      | schema: refers to itself
            """)
    void aMistakeInTheSchemaIsRefusedWithItsPath(String schema, String message) {
        assertRefused(schema, message);
    }

    @Test
    void nothingThatASchemaNamesIsFetchedOrOpened(@TempDir Path folder) {
        Path file = Fixtures.write(folder.resolve("schema.json"), "{}");
        try (FakeProvider server = new FakeProvider()) {
            for (String address : List.of(
                    server.url(),
                    file.toUri().toString(),
                    "jar:" + file.toUri() + "!/schema.json",
                    "classpath:draft/2020-12/schema",
                    "resource:draft/2020-12/schema",
                    "schema.json")) {
                assertRefused("{'$schema':'%s'}".formatted(address), "schema.$schema: must be the address of draft");
                for (String schema : List.of(
                        "{'$ref':'%s'}",
                        "{'$dynamicRef':'%s#meta'}",
                        "{'$defs':{'unused':{'$ref':'%s#/$defs/a'}}}",
                        "{'then':{'$ref':'%s'}}",
                        "{DRAFT_4,'id':'%s','not':{'$ref':'#/missing'}}")) {
                    assertRefused(schema.formatted(address), "is not a part of this schema");
                }
            }
            assertRefused("{'$id':'%s','$ref':'schema.json'}".formatted(folder.toUri()), "is not a part");
            assertThat(server.calls).hasValue(0);
        }
    }

    @Test
    void aSchemaThatWouldTakeTooLongIsRefused() {
        assertRefused(
                chain(40, "{'allOf':[{'$ref':'#/$defs/%1$d'},{'$ref':'#/$defs/%1$d'}]}"),
                "applies more than 10000 schemas to one value");
        assertRefused(chain(5_000, "{'$ref':'#/$defs/%d'}"), "a chain of more than 100 schemas");
        assertRefused("{'anyOf':[" + join(60, i -> "{'pattern':'" + i + "a{999}'}") + "]}", "patterns too large");
    }

    @Test
    void aRecursiveUnionIsCheckedAtAnyDepth() {
        String schema = "{'anyOf':[{'type':'number'},"
                + join(
                        4,
                        i -> "{'properties':{'arg':{'$ref':'#'},'op':{'const':" + i
                                + "}},'required':['op'],'type':'object'}")
                + "]}";

        assertThat(apply(schema, "{'op':3,'arg':".repeat(99) + "1" + "}".repeat(99))
                        .met())
                .isTrue();
        assertFails(schema, "{'op':3,'arg':".repeat(99) + "'x'" + "}".repeat(99), "expected");
    }

    @Test
    void runningOutOfStepsDoesNotPassEvenUnderNot() {
        String branch = "{'items':{'$ref':'#/$defs/a'},'unevaluatedItems':false}";
        String schema = "{'not':{'$ref':'#/$defs/a'},'$defs':{'a':{'allOf':[" + branch + "," + branch + "]}}}";

        assertFails(schema, "[".repeat(60) + "]".repeat(60), "more steps than the limit");
    }

    @Test
    void aHostileOutputEndsWithAReason() {
        String collidingHashes = join(
                1 << 16,
                i -> IntStream.range(0, 16)
                        .mapToObj(bit -> (i >> bit & 1) == 0 ? "Aa" : "BB")
                        .collect(joining("", "'", "'")));

        assertThat(apply("{'uniqueItems':true}", "[" + collidingHashes + "]").met())
                .isTrue();
        assertFails("{'uniqueItems':true}", "[" + collidingHashes + ",'" + "Aa".repeat(16) + "']", "unique");
        assertFails("{}", "[".repeat(1_000_000), "nested deeper");
        assertFails("{}", "[" + "0,".repeat(600_000) + "0]", "more than the limit");
        assertFails("{'pattern':'^(a+)+$'}", "'" + "a".repeat(10_000) + "!'", "pattern");
        assertFails("{'format':'hostname'}", "'" + "a.".repeat(100_000) + "a'", "hostname");
        assertFails(
                chain(90, "{'$ref':'#/$defs/%d'}").replace("{}", "{'items':{'$ref':'#'}}"),
                "[".repeat(100) + "]".repeat(100),
                "more steps than the limit");
    }

    @Test
    void aFenceIsAllowedOnlyIfTheCheckSaysSo() {
        CheckedText fenced = new CheckedText("```json\n[]\n```");
        Criterion.Builder lenient = criterion("{'type':'array'}").toBuilder();
        lenient.getJsonSchemaBuilder().setAllowFence(true);

        assertThat(Check.of(criterion("{'type':'array'}")).apply(fenced).met()).isFalse();
        assertThat(Check.of(lenient.build()).apply(fenced).met()).isTrue();
    }

    @Test
    void theOrderOfKeysChangesNeitherTheHashNorTheCompiledSchema() {
        Criterion one = criterion("{'type':'object','properties':{'a':{'minimum':1,'maximum':2},'b':{}}}");
        Criterion other = criterion("{'properties':{'b':{},'a':{'maximum':2.0,'minimum':1}},'type':'object'}");

        assertThat(one.toByteString()).isNotEqualTo(other.toByteString());
        assertThat(hashOf(one)).isEqualTo(hashOf(other)).isNotEqualTo(hashOf(criterion("{'type':'object'}")));
        assertThat(CompiledSchema.of(one.getJsonSchema().getSchema()))
                .isSameAs(CompiledSchema.of(other.getJsonSchema().getSchema()));
    }

    /** A schema whose definitions each lead to the next, and the last of which accepts everything. */
    private static String chain(int length, String link) {
        return "{'$ref':'#/$defs/0','$defs':{" + join(length, i -> "'" + i + "':" + link.formatted(i + 1)) + ",'"
                + length + "':{}}}";
    }

    private static String join(int count, IntFunction<String> item) {
        return IntStream.range(0, count).mapToObj(item).collect(joining(","));
    }

    private static String hashOf(Criterion criterion) {
        return CompiledContract.hashOf(
                Contract.newBuilder().addCriteria(criterion).build());
    }

    private static void assertFails(String schema, String output, String reason) {
        Check.Finding finding = apply(schema, output);
        assertThat(finding.met()).isFalse();
        assertThat(finding.reason()).contains(reason);
    }

    private static void assertRefused(String schema, String message) {
        assertThatThrownBy(() -> Check.of(criterion(schema)), "%.200s", schema)
                .isInstanceOf(InvalidInputException.class)
                .hasMessageStartingWith("json_schema.schema")
                .hasMessageContaining(message);
    }

    private static Check.Finding apply(String schema, String output) {
        return Check.of(criterion(schema)).apply(new CheckedText(output.replace('\'', '"')));
    }

    private static Criterion criterion(String schema) {
        String expanded = schema.replace("DRAFT_4", DRAFT_4).replace("DRAFT_7", DRAFT_7);
        return Fixtures.parse("{'json_schema':{'schema':" + expanded + "}}", Criterion.getDefaultInstance());
    }
}
