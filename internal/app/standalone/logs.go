package standalone

import (
	"io"
	"log"
	"log/slog"

	"github.com/go-logr/logr"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
	"google.golang.org/grpc/grpclog"
	"gopkg.in/natefinch/lumberjack.v2"
	"k8s.io/klog/v2"
	ctrllog "sigs.k8s.io/controller-runtime/pkg/log"
)

// Logs is the file that takes the embedded servers' warnings, to keep them off the terminal.
type Logs struct {
	file   io.Writer
	Logger logr.Logger
	// Faults knows whether the servers have logged anything that only a restart mends.
	Faults *Faults
}

// OpenLogs starts servers.log in the folder, and sends this process's library logs there.
func (f *Folder) OpenLogs() Logs {
	faults := newFaults()
	file := io.MultiWriter(faults, &lumberjack.Logger{Filename: f.join("servers.log"), MaxSize: 10, MaxBackups: 1})
	logs := Logs{file, logr.FromSlogHandler(slog.NewTextHandler(file, &slog.HandlerOptions{Level: slog.LevelWarn})), faults}
	klog.SetLogger(logs.Logger)
	ctrllog.SetLogger(logs.Logger)
	grpclog.SetLoggerV2(grpclog.NewLoggerV2(io.Discard, io.Discard, file))
	log.SetOutput(file)
	return logs
}

func (l Logs) zap(name string) *zap.Logger {
	encoder := zapcore.NewConsoleEncoder(zap.NewDevelopmentEncoderConfig())
	core := zapcore.NewCore(encoder, zapcore.AddSync(l.file), zapcore.WarnLevel)
	// On a full disk, zap would tell the terminal of each line that it could not write.
	return zap.New(core, zap.WithFatalHook(l.Faults), zap.WithPanicHook(l.Faults), zap.ErrorOutput(zapcore.AddSync(io.Discard))).Named(name)
}
