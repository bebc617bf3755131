package dev.venire.offline.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.testing.Fixtures;
import dev.venire.v1.Contract;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests the import of an AsymmetryZero bundle folder. */
class BundleReaderTest {
    private static final String TASKS = "[{'task_id':7,'prompt':'Capital?','reference_file':'notes.txt'}]";
    private static final String ANSWERS = """
            [{'task_id':'7','passThreshold':33.3,'criteria':[
              {'id':'a','weight':'60','grader_type':'ExactMatch','semanticPrompt':'','description':'Paris','rationale':'x'},
              {'id':'b','weight':40,'grader_type':'llm-judge','name':'Is polite.'}]}]""";

    @TempDir
    Path folder;

    @Test
    void importsWithTheBundlesOwnDefaults() {
        assertThat(read(TASKS, ANSWERS))
                .containsExactly(Map.entry("7", Fixtures.parse("""
                {'task_prompt':'Capital?','pass_threshold':0.333,'cannot_assess':'ZERO',
                 'references':[{'name':'notes.txt','text':'Notes.'}],
                 'criteria':[{'id':'a','weight':60,'exact_match':{'reference':'Paris','mode':'WORD'}},
                             {'id':'b','weight':40,'name':'Is polite.','requirement':'Is polite.'}]}""", Contract.getDefaultInstance())));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            'id':'b'      | 'id':'a'         | answers.json: [0].criteria[1].id: duplicate id 'a'
            'weight':40   | 'points':40      | answers.json: [0].criteria[1].weight: is required
            llm-judge     | human            | [0].criteria[1].grader_type: unknown type 'human'
            33.3          | 150              | [0].passThreshold: must be from 0 to 100
            'task_id':'7' | 'task_id':'8'    | [0].task_id: unknown task '8' (known: 7)
            'Capital?'    | Capital          | tasks.json: malformed JSON at column
            notes.txt     | missing.png      | tasks.json: [0].reference_file: 'missing.png' is not in
            notes.txt     | ../../secret.txt | leads outside the bundle
            notes.txt     | link.txt         | leads outside the bundle
            """)
    void aMistakeNamesTheFileAndThePlace(String right, String wrong, String message) throws IOException {
        Files.createDirectories(folder.resolve("bundle/refs"));
        Files.createSymbolicLink(
                folder.resolve("bundle/refs/link.txt"), Fixtures.write(folder.resolve("secret.txt"), "secret"));

        assertThatThrownBy(() -> read(TASKS.replace(right, wrong), ANSWERS.replace(right, wrong)))
                .hasMessageContaining(message);
    }

    private Map<String, Contract> read(String tasks, String answers) {
        Fixtures.write(folder.resolve("bundle/tasks.json"), tasks.replace('\'', '"'));
        Fixtures.write(folder.resolve("bundle/answers.json"), answers.replace('\'', '"'));
        Fixtures.write(folder.resolve("bundle/refs/notes.txt"), "Notes.");
        return Importer.DEFAULT.read(folder.resolve("bundle")).contracts();
    }
}
