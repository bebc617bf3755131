/**
 * Opens text and YAML files, in the encodings that editors and spreadsheets save. It is this low because {@code config}
 * needs it. Reading a file as rows (CSV, JSON Lines and so on) is the job of {@code offline.rows}.
 */
@NullMarked
package dev.venire.support.files;

import org.jspecify.annotations.NullMarked;
