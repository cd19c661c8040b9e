package picture

import (
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/detour/detour/cmd/detour/internal/web/scene"
)

// textWidth guesses on the wide side, since the viewer picks the font.
func textWidth(text string, size float64) (width float64) {
	for _, r := range text {
		switch {
		case strings.ContainsRune(" fijlrtI.,:;'()-", r):
			width += 0.36
		case r >= 0x2e80 || strings.ContainsRune("mwMW…", r):
			width++
		case unicode.IsUpper(r):
			width += 0.72
		default:
			width += 0.62
		}
	}
	return width * size
}

// paragraph writes text below y in as many lines as it needs, and returns the last baseline.
func paragraph(w io.Writer, style string, size, y, width float64, text string) float64 {
	for words := strings.Fields(text); len(words) > 0; {
		k := 1
		for k < len(words) && textWidth(strings.Join(words[:k+1], " "), size) <= width-2*margin {
			k++
		}
		y += size + 6
		fmt.Fprintf(w, "<text class=%q x=\"%d\" y=\"%.0f\">%s</text>\n", style, margin, y-4, escape(strings.Join(words[:k], " ")))
		words = words[k:]
	}
	return y
}

// legend writes the keys in rows below y, and returns the picture's height.
func legend(w io.Writer, keys []scene.Key, y, width float64) float64 {
	x := float64(margin)
	for _, key := range keys {
		sample := 16.0
		if key.Stroke != "" {
			sample = 38
		}
		length := sample + 8 + textWidth(key.Text, 13)
		if x > margin && x+length > width-margin {
			x, y = margin, y+24
		}
		if key.Stroke != "" {
			fmt.Fprintf(w, "<path class=\"stroke %s\" d=\"M%.0f %.0fh%.0f\"/>\n", key.Stroke, x+4, y+12, sample-8)
		}
		if key.Mark != "" {
			fmt.Fprintf(w, "<path class=\"mark %s\" d=%q transform=\"translate(%.0f %.0f)\"/>\n", key.Mark, key.Shape, x+sample/2, y+12)
		}
		fmt.Fprintf(w, "<text class=\"caption\" x=\"%.0f\" y=\"%.0f\">%s</text>\n", x+sample+8, y+16, escape(key.Text))
		x += length + 16
	}
	return y + 36
}

var (
	declaration = regexp.MustCompile(`--([\w-]+): (#\w+);`)
	weighted    = regexp.MustCompile(`calc\(([\d.]+)px \* var\(--weight\)\)`)
)

// styles returns the map's styles with their variables filled in, because
// drawing programs and converters do not know CSS variables.
func styles(weight float64) string {
	palettes, rules, _ := strings.Cut(scene.CSS, "/* rules */\n")
	rules = weighted.ReplaceAllStringFunc(rules, func(calc string) string {
		width, _ := strconv.ParseFloat(weighted.FindStringSubmatch(calc)[1], 64)
		return fmt.Sprintf("%.1fpx", width*weight)
	})
	fill := func(palette string) string {
		var pairs []string
		for _, d := range declaration.FindAllStringSubmatch(palette, -1) {
			pairs = append(pairs, "var(--"+d[1]+")", d[2])
		}
		return strings.NewReplacer(pairs...).Replace(rules)
	}
	light, dark, _ := strings.Cut(palettes, "@media")
	return fill(light) + "@media (prefers-color-scheme: dark) {\n" + fill(dark) + "}\n"
}
