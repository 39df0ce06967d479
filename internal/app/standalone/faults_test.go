package standalone

import (
	"errors"
	"strings"
	"testing"

	"go.uber.org/zap"

	"github.com/slopewatch/slopewatch/internal/testkit"
)

func TestAFatalLineIsAFaultAndDoesNotEndTheProcess(t *testing.T) {
	for name, say := range map[string]func(*zap.Logger, string, ...zap.Field){"fatal": (*zap.Logger).Fatal, "panic": (*zap.Logger).Panic} {
		logs := Logs{file: &testkit.Buffer{}, Faults: newFaults()}
		go say(logs.zap("etcd"), "failed to commit tx", zap.Error(errors.New("input/output error")))
		<-logs.Faults.Broken()
		if cause := logs.Faults.Cause().Error(); !strings.Contains(cause, "etcd: failed to commit tx: input/output error") {
			t.Errorf("after a %s the cause is %q", name, cause)
		}
	}
}
