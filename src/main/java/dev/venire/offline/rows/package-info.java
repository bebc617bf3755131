/**
 * Turns JSON, JSONL, YAML, CSV and tab-separated files into trees and streams of rows, without knowing what they mean.
 * Opening text files, detecting their charset and parsing YAML is left to {@code support.files}.
 */
@NullMarked
package dev.venire.offline.rows;

import org.jspecify.annotations.NullMarked;
