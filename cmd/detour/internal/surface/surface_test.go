// Package surface checks the module's public interface against api.txt.
package surface

import (
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/detour/detour/cmd/detour/internal/cli"
	"github.com/detour/detour/cmd/detour/internal/web"
	"github.com/detour/detour/internal/testing/testenv"
)

const module = "github.com/detour/detour"

// A line may be added to api.txt, by running this test with DETOUR_UPDATE=1,
// but the test never takes one out.
func TestNothingIsRemovedAndAdditionsAreListed(t *testing.T) {
	path := filepath.Join(testenv.Root(), "api.txt")
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	listed := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' })
	present := slices.Concat(goLines(t), commandLines(), outputLines(t), web.Routes())
	for _, line := range listed {
		// Some lines spell congest's types by the internal package that defines their layout.
		// Programs could only ever name them as congest's.
		if !slices.Contains(present, strings.ReplaceAll(line, "engine.", "congest.")) {
			t.Errorf("removed or changed, which breaks users: %s", line)
		}
	}
	added := slices.DeleteFunc(present, func(line string) bool { return slices.Contains(listed, line) })
	if os.Getenv("DETOUR_UPDATE") != "" {
		all := slices.Compact(slices.Sorted(slices.Values(append(listed, added...))))
		if err := os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o600); err != nil {
			t.Fatal(err)
		}
	} else if len(added) > 0 {
		t.Errorf("not in api.txt; if these are to last, rerun with DETOUR_UPDATE=1:\n%s", strings.Join(added, "\n"))
	}
}

func commandLines() (lines []string) {
	for _, cmd := range cli.Commands() {
		lines = append(lines, "command "+cmd.CommandPath())
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			prefix := "command " + cmd.CommandPath() + " -"
			lines = append(lines, prefix+"-"+f.Name)
			if f.Shorthand != "" {
				lines = append(lines, prefix+f.Shorthand)
			}
			for word := range strings.SplitSeq(f.Value.Type(), "|") {
				if word != f.Value.Type() {
					lines = append(lines, prefix+"-"+f.Name+"="+word)
				}
			}
		})
	}
	return lines
}

// goLines reads the compiler's export data of every public package.
func goLines(t *testing.T) (lines []string) {
	list := exec.Command("go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}", "./...")
	list.Dir = testenv.Root()
	out, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	exports := make(map[string]string)
	for line := range strings.Lines(string(out)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		exports[path] = file
	}
	imports := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	private := regexp.MustCompile(`/(internal|cmd|bench|tools)(/|$)`)
	for path := range exports {
		if !strings.HasPrefix(path, module) || private.MatchString(path) {
			continue
		}
		pkg, err := imports.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				for _, line := range describe(object) {
					lines = append(lines, "go "+strings.TrimPrefix(path, module+"/")+"."+name+line)
				}
			}
		}
	}
	return lines
}

func describe(object types.Object) []string {
	switch object := object.(type) {
	case *types.Const:
		return []string{" const " + spell(object.Type()) + " = " + object.Val().ExactString()}
	case *types.TypeName:
		return describeType(object.Type())
	}
	return []string{" " + spell(object.Type())}
}

func describeType(typ types.Type) (lines []string) {
	if s, ok := typ.Underlying().(*types.Struct); ok {
		lines = append(lines, " type struct")
		for field := range s.Fields() {
			if field.Exported() {
				lines = append(lines, "."+field.Name()+" "+spell(field.Type()))
			}
		}
	} else {
		lines = append(lines, " type "+spell(typ.Underlying()))
	}
	for method := range types.NewMethodSet(types.NewPointer(typ)).Methods() {
		if method.Obj().Exported() {
			lines = append(lines, "."+method.Obj().Name()+" "+spell(method.Type()))
		}
	}
	return lines
}

// spell writes a type without the names of parameters, which are free to change.
func spell(typ types.Type) string {
	if s, ok := typ.(*types.Signature); ok {
		list := func(tuple *types.Tuple) string {
			var parts []string
			for v := range tuple.Variables() {
				parts = append(parts, spell(v.Type()))
			}
			return strings.Join(parts, ", ")
		}
		dots := ""
		if s.Variadic() {
			dots = "..."
		}
		return strings.TrimSuffix("func("+list(s.Params())+dots+") ("+list(s.Results())+")", " ()")
	}
	return types.TypeString(typ, (*types.Package).Name)
}
