package dev.venire.offline.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import com.google.protobuf.ByteString;
import dev.venire.testing.SharedServerTestBase;
import dev.venire.v1.ContractServiceGrpc;
import dev.venire.v1.ImportContractsRequest;
import dev.venire.v1.NamedContract;
import dev.venire.v1.Reference;
import java.nio.charset.Charset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The running program reads each format of rubric, in each encoding. */
class ImportIT extends SharedServerTestBase {
    private static final String REQUIREMENT = "Names the café, for 5 €.";

    /** The requirement goes in place of the {@code %s}. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "criteria:\n- &first {id: a, requirement: '%s'}\n- {<<: *first, id: b}",
                "{\"criteria\":[{\"id\":\"a\",\"requirement\":\"%s\"}]}",
                "- requirement: %s",
                "{\"prompt\":\"Where?\",\"rubric\":[{\"requirement\":\"%s\"}],\"items\":[{\"submission\":\"Here.\"}]}",
                "[{\"task\":\"Where?\",\"criteria\":[{\"weight\":100,\"grader_type\":\"llm-judge\",\"semanticPrompt\":\"%s\"}]}]",
                "{\"prompt_id\":\"p\",\"prompt\":\"Where?\",\"rubrics\":[{\"criterion\":\"%s\",\"points\":1}]}",
                "id,requirement\na,\"%s\"",
                "sep=;\r\nid;requirement;weight\r\na;%s;2,5",
                "id\trequirement\na\t%s"
            })
    void aRubricIsTheSameInEveryEncoding(String format) {
        for (String charset : List.of("UTF-8", "UTF-16BE", "UTF-16LE", "UTF-32BE", "UTF-32LE", "windows-1252")) {
            String byteOrderMark = charset.startsWith("UTF") ? "\uFEFF" : "";
            ImportContractsRequest.Builder upload = ImportContractsRequest.newBuilder();
            upload.addFilesBuilder()
                    .setName("barème")
                    .setData(ByteString.copyFrom(
                            byteOrderMark + format.formatted(REQUIREMENT), Charset.forName(charset)));

            assertThat(send(upload).getContract().getCriteria(0).getRequirement())
                    .as(charset)
                    .isEqualTo(REQUIREMENT);
        }
    }

    @Test
    void aBundleBringsItsReferenceWhateverItsName() {
        ByteString pdf = ByteString.copyFromUtf8("%PDF-1");
        ImportContractsRequest.Builder upload = ImportContractsRequest.newBuilder();
        upload.addFilesBuilder()
                .setName("tasks.json")
                .setText("[{\"task_id\":\"t\",\"task_prompt\":\"Where?\",\"reference_file\":\"地図.pdf\"}]");
        upload.addFilesBuilder()
                .setName("answers.json")
                .setText(
                        "[{\"task_id\":\"t\",\"criteria\":[{\"id\":\"a\",\"weight\":100,\"grader_type\":\"llm-judge\",\"name\":\"Is right.\"}]}]");
        upload.addFilesBuilder().setName("refs/地図.pdf").setData(pdf);

        assertThat(send(upload).getContract().getReferencesList())
                .extracting(Reference::getName, Reference::getData)
                .containsExactly(tuple("地図.pdf", pdf));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            criteria:⏎- id: a⏎ requirement: [A.       | r.yaml:3: malformed YAML: expected <block end>
            criteria:⏎- {id: a, requirement: *none}   | r.yaml:2: malformed YAML: found undefined alias
            {"criteria": [{"id": "a",]}               | r.yaml
            """)
    void aMalformedFileIsRefusedWithItsLine(String text, String message) {
        ImportContractsRequest.Builder upload = ImportContractsRequest.newBuilder();
        upload.addFilesBuilder().setName("r.yaml").setText(text.replace('⏎', '\n'));

        assertThatThrownBy(() -> send(upload))
                .hasMessageStartingWith("INVALID_ARGUMENT: " + message)
                .hasMessageContaining("malformed");
    }

    private static NamedContract send(ImportContractsRequest.Builder upload) {
        return ContractServiceGrpc.newBlockingStub(server.channel())
                .importContracts(upload.build())
                .getContracts(0);
    }
}
