/** Opens text and YAML files in the encodings that editors and spreadsheets save. */
@NullMarked
package dev.venire.support.files;

import org.jspecify.annotations.NullMarked;
