// Package report presents a study's figures: as the tables of a paper in text,
// Markdown, LaTeX and HTML, and as data in CSV and JSON.
//
// Figures are first laid out as a [document], which holds nothing but text.
// Each typeset format is one file that writes a document.
package report
