package dev.venire.support.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextFileTest {
    private static final String TEXT = "{\"a\": \"Zoë’s café – 5 €\"}\n";

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "UTF-8,false",
        "UTF-8,true",
        "UTF-16LE,true",
        "UTF-16BE,true",
        "UTF-16LE,false",
        "UTF-16BE,false",
        "UTF-32LE,true",
        "windows-1252,false"
    })
    void decodesWhatEditorsSave(String charset, boolean marked) throws IOException {
        Path file =
                Files.writeString(folder.resolve("file"), (marked ? "\uFEFF" : "") + TEXT, Charset.forName(charset));

        assertThat(TextFile.read(file)).isEqualTo(TEXT);
    }

    @ParameterizedTest
    @CsvSource({"windows-1251,Москва", "Shift_JIS,東京都庁"})
    void doesNotGuessAtOtherCodePages(String charset, String word) throws IOException {
        Path file = Files.writeString(folder.resolve("file"), "fine\n" + word, Charset.forName(charset));

        assertThatThrownBy(() -> TextFile.read(file)).hasMessageContaining("file:2: this line is not UTF-8");
    }
}
