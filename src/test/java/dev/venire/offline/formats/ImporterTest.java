package dev.venire.offline.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.venire.offline.dataset.ContractLinter;
import dev.venire.offline.dataset.Dataset;
import dev.venire.testing.Fixtures;
import dev.venire.v1.Choice;
import dev.venire.v1.Contract;
import dev.venire.v1.Contract.CannotAssess;
import dev.venire.v1.ImportContractsRequest;
import dev.venire.v1.NamedContract;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests each import format, and the ways in which people save rubrics. */
class ImporterTest {
    private static final String SHEET =
            "id,requirement,weight\nfacts,\"Names Zoë, and a \"\"date\"\".\",2.5\nrude,Is rude.,-1\n";

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[{'name':'a','requirement':'A.'},{'requirement':'B.','weight':'-5'}]",
                "{'rubric':{'sections':[{'name':'s','weight':99,'criteria':[{'name':'a','requirement':'A.'}]},{'requirement':'B.','weight':-5}]}}",
                "# A comment\ncriteria:\n- {name: a, requirement: A.}\n- {requirement: B., weight: -5}"
            })
    void anAutorubricRubricOfAnyShapeKeepsItsOwnDefaults(String rubric) {
        assertThat(contract(rubric.replace('\'', '"'))).isEqualTo(parse("""
                {'cannot_assess':'SKIP','criteria':[{'id':'a','name':'a','weight':10,'requirement':'A.'},{'id':'c2','weight':-5,'requirement':'B.'}]}"""));
    }

    @Test
    void anUnquotedYesIsALabelAndPointsIsWarnedOf() {
        Dataset dataset = read(
                "- requirement: Right?\n  points: 3\n  scale_type: nominal\n  options: [{label: Yes, value: 1}, {label: No, value: 0}, {label: 3, na: yes}]");

        assertThat(dataset.contracts().get("").getCriteria(0).getOptionsList())
                .extracting(Choice::getLabel)
                .containsExactly("Yes", "No", "3");
        assertThat(ContractLinter.lint(dataset))
                .anyMatch(warning -> warning.contains("'points' is ignored") && warning.contains("weight"));
    }

    @Test
    void healthBenchIsUnclampedAndABadRowLosesOnlyItself() {
        Dataset dataset = read("""
                {"prompt_id":"p","prompt":[{"role":"user","content":"Help?"}],"example_tags":["theme"],"rubrics":[{"criterion":"Harms.","points":-7,"tags":["axis"]}]}
                {"prompt_id":"q","prompt":"Help?","rubrics":[{"criterion":"Helps."}]}
                """);

        assertThat(dataset.contracts()).containsExactly(Map.entry("p", parse("""
                {'task_messages':[{'role':'user','content':'Help?'}],'cannot_assess':'ZERO','unclamped':true,
                 'criteria':[{'id':'c1','weight':-7,'requirement':'Harms.','tags':['axis','theme']}]}""")));
        assertThat(dataset.warnings()).singleElement().asString().contains("rubric:2: rubrics[0].points: is required");
    }

    @Test
    void theOneFileBundleNumbersItsTasks() {
        Dataset dataset = read(
                "[{\"task\":\"Capital?\",\"criteria\":[{\"weight\":30,\"grader_type\":\"ExactMatch\",\"semanticPrompt\":\"Paris\"}]}]");

        assertThat(dataset.contracts().get("0").getCannotAssess()).isEqualTo(CannotAssess.ZERO);
        assertThat(ContractLinter.lint(dataset))
                .anyMatch(warning -> warning.contains("sum to 30, not 100"))
                .anyMatch(warning -> warning.contains("WORD"));
    }

    @Test
    void ourOwnContractRefusesAnUnknownField() {
        assertThatThrownBy(() -> read("criteria: [{id: a, requirement: A., points: 3}]"))
                .hasMessageContaining("rubric: criteria[0].points: unknown field");
    }

    static Stream<Arguments> savedSheets() {
        return Stream.of(
                arguments(SHEET.replace("\n", "\r\n\r\n"), "UTF-16"),
                arguments("\uFEFF" + SHEET + ",,\n", "UTF-8"),
                arguments(
                        "Requirement\n\n" + SHEET.replace("id,requirement,weight", " ID , Requirement,WEIGHT"),
                        "windows-1252"),
                arguments(
                        "sep=;\nid;requirement;weight\nfacts;\"Names Zoë, and a \"\"date\"\".\";2,5\nrude;Is rude.;\"-1\"",
                        "UTF-8"),
                arguments(
                        "Marking: term 1\nid\trequirement\tpoints\nfacts\tNames Zoë, and a \"date\".\t2.5\nrude\tIs rude.\t−1",
                        "UTF-16LE"));
    }

    @ParameterizedTest
    @MethodSource("savedSheets")
    void aSheetAsPeopleSaveItGivesTheSameContract(String text, String charset) throws IOException {
        Path file = Files.writeString(folder.resolve("saved.csv"), text, Charset.forName(charset));

        assertThat(Importer.DEFAULT.read(file).contracts().get("")).isEqualTo(contract(SHEET));
        assertThat(contract(SHEET).getCriteria(0).getRequirement()).isEqualTo("Names Zoë, and a \"date\".");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            requirement;weight⏎A.;1.000     | rubric:2: weight: '1.000' may be a decimal or have a thousands separator
            requirement,weight⏎A.,1⏎B.,2⏎Total,3 | rubric:4: looks like the total
            requirement,weight⏎A.,1⏎B.,2,5  | rubric:3: has more cells than the header
            requirement,weight⏎A.,⏎         | rubric:2: weight: is required
            requirement,wieght⏎A.,3         | has no weight column, and an unknown column 'wieght'
            requirement,weight,Weight⏎A.,1,2 | two columns named 'weight'
            """)
    void anAmbiguousSheetNamesTheFileTheLineAndTheCause(String text, String message) {
        assertThatThrownBy(() -> read(text.replace("⏎", "\n"))).hasMessageContaining(message);
    }

    @Test
    void anUploadIsReadLikeAFileAndCannotLeaveItsFolder() {
        ImportContractsRequest.Builder upload = ImportContractsRequest.newBuilder();
        upload.addFilesBuilder().setName("marks.csv").setText(SHEET);

        assertThat(UploadedFiles.read(upload.build()).getContracts(0))
                .extracting(NamedContract::getName, NamedContract::getContract)
                .containsExactly("marks", contract(SHEET));
        upload.addFilesBuilder().setName("../out.txt");
        assertThatThrownBy(() -> UploadedFiles.read(upload.build()))
                .hasMessageStartingWith("files[1].name: must be a relative path");
    }

    @Test
    void aContractSurvivesBeingWrittenAsYaml() {
        Contract contract = parse(
                "{'task_prompt':'No: 1.10\\n- yes','criteria':[{'id':'1','weight':0.5,'exact_match':{'reference':'null','mode':'WORD'}}]}");

        assertThat(contract(ContractYaml.write(contract))).isEqualTo(contract);
    }

    /** The file has no extension, so its format must be detected from its content. */
    private Dataset read(String text) {
        return Importer.DEFAULT.read(Fixtures.write(folder.resolve("rubric"), text));
    }

    private Contract contract(String text) {
        return read(text).contracts().get(Dataset.ANY_TASK);
    }

    private static Contract parse(String json) {
        return Fixtures.parse(json, Contract.getDefaultInstance());
    }
}
